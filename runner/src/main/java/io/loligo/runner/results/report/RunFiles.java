package io.loligo.runner.results.report;

import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import io.loligo.runner.archive.AtomicFile;
import io.loligo.runner.results.Results;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;

/** The reports in a finished run's directory. */
public final class RunFiles {
    public static final String INDEX = "index.html";
    public static final String JUNIT = "junit.xml";

    private RunFiles() {}

    public static void write(Results results) {
        Path directory = results.run().archive();
        try {
            AtomicFile.write(directory.resolve(JUNIT), JUnitFile.of(results));
            AtomicFile.write(directory.resolve(INDEX), RunIndex.of(results));
        } catch (IOException | UncheckedIOException e) {
            throw new UnavailableException("Cannot write the reports in " + directory + ": " + Words.cause(e) + ".", e);
        }
    }
}

package io.loligo.runner.tasks.python;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.loligo.runner.Workbench;
import io.loligo.runner.store.StoredJob;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** A workbench whose directory is a suite with Python tasks. */
final class PythonBench implements BeforeEachCallback, AfterEachCallback {
    /** The first Python on this machine that has Loligo's own needs. */
    static final Optional<String> INTERPRETER = Stream.of("/usr/bin/python3", "python3")
            .filter(PythonBench::hasNeeds)
            .findFirst();

    private static final String IMPORTS = """
            import contextlib, logging, os, sys, time, gevent
            from teuthology import misc
            def note(text): print(text, file=open("NOTES", "a"), flush=True)
            """;

    final Workbench bench = new Workbench();

    @Override
    public void beforeEach(ExtensionContext context) throws IOException {
        bench.beforeEach(context);
        assumeTrue(INTERPRETER.isPresent(), "no Python here has gevent and PyYAML");
        site("");
    }

    @Override
    public void afterEach(ExtensionContext context) throws IOException {
        bench.afterEach(context);
    }

    /** The keys go beside {@code python}. */
    void site(String keys) {
        bench.site = "python: " + INTERPRETER.orElseThrow() + "\n" + keys;
    }

    /** Writes {@code tasks/NAME.py}. Its text starts at line 4, after the usual imports and {@code note(text)}. */
    void module(String name, String text) throws IOException {
        bench.program("suite/tasks/" + name + ".py", IMPORTS + text);
    }

    /** A job of this suite on one node. */
    static String job(String keys) {
        return "suite_path: HERE/suite\nroles: [[mon.a, osd.0, mds.a, client.0]]\n" + keys;
    }

    StoredJob run(String keys) throws IOException, InterruptedException {
        bench.run(job(keys));
        return bench.job(1);
    }

    String summary() throws IOException {
        return Files.readString(bench.archive().resolve("summary.yaml"));
    }

    private static boolean hasNeeds(String interpreter) {
        try {
            return new ProcessBuilder(interpreter, "-c", "import gevent, yaml")
                            .start()
                            .waitFor()
                    == 0;
        } catch (IOException | InterruptedException e) {
            return false;
        }
    }
}

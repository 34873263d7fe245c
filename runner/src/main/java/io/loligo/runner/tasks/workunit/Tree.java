package io.loligo.runner.tasks.workunit;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.yaml.Mapping;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The source tree that is copied to the nodes. The workunits are the executables under {@code basedir}. */
record Tree(Path root, String basedir, String revision) {
    static Optional<Tree> in(Path root, Mapping keys, String revision) {
        return keys.text("basedir")
                .map(Stream::of)
                .orElse(Stream.of("qa/workunits", "workunits"))
                .filter(basedir ->
                        root.resolve(basedir).normalize().startsWith(root) && Files.isDirectory(root.resolve(basedir)))
                .findFirst()
                .map(basedir -> new Tree(root, basedir, revision));
    }

    /**
     * Returns a problem for each spec that matches no executable. Returns none if there is a Makefile, since make may
     * still build the executables.
     */
    List<String> unmatched(List<Spec> specs) {
        Path base = root.resolve(basedir);
        try (Stream<Path> files = Files.walk(base.toRealPath())) {
            Path real = base.toRealPath();
            List<String> executables = files.filter(file -> Files.isRegularFile(file) && Files.isExecutable(file))
                    .map(file -> real.relativize(file).toString())
                    .toList();
            return specs.stream()
                    .filter(spec -> spec.select(executables).isEmpty() && !Files.exists(base.resolve("Makefile")))
                    .map(spec -> spec.origin() + ": " + spec.errorMessage() + ". "
                            + (Files.isRegularFile(base.resolve(spec.path()))
                                    ? "It is not executable."
                                    : Words.suggest(spec.path(), executables)))
                    .toList();
        } catch (IOException | UncheckedIOException e) {
            throw new InputException("Cannot read " + base + ": " + Words.cause(e) + ".", e);
        }
    }

    /**
     * Returns a warning for each script in a directory of workunits that would be skipped because it is not executable.
     */
    List<String> skippedScripts(List<Spec> specs) {
        List<String> warnings = new ArrayList<>();
        Path base = root.resolve(basedir);
        for (Spec spec : specs) {
            Path directory = base.resolve(spec.path());
            if (Files.isDirectory(directory)) {
                try (Stream<Path> files = Files.walk(directory.toRealPath())) {
                    for (Path file : files.filter(each -> Files.isRegularFile(each) && !Files.isExecutable(each))
                            .sorted()
                            .toList()) {
                        if (looksLikeAScript(file)) {
                            warnings.add(spec.origin() + ": " + file
                                    + " is not executable, so it will not run. Run chmod +x on it if it is a test.");
                        }
                    }
                } catch (IOException | UncheckedIOException e) {
                    throw new InputException("Cannot read " + directory + ": " + Words.cause(e) + ".", e);
                }
            }
        }
        return warnings;
    }

    private static boolean looksLikeAScript(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return new String(in.readNBytes(2), UTF_8).equals("#!");
        }
    }
}

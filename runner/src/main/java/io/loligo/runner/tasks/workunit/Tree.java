package io.loligo.runner.tasks.workunit;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.yaml.Mapping;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The files that go to the nodes. The workunits are those under {@code basedir}. */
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

    /** What 'make' is going to build cannot be known yet. */
    List<String> unmatched(List<Spec> specs) {
        Path base = root.resolve(basedir);
        try (Stream<Path> files = Files.walk(base.toRealPath())) {
            Path real = base.toRealPath();
            List<String> executables = files.filter(file -> Files.isRegularFile(file) && Files.isExecutable(file))
                    .map(file -> real.relativize(file).toString())
                    .toList();
            return specs.stream()
                    .filter(spec -> spec.select(executables).isEmpty() && !Files.exists(base.resolve("Makefile")))
                    .map(spec -> spec.origin() + ": " + spec.complaint() + ". "
                            + (Files.isRegularFile(base.resolve(spec.path()))
                                    ? "It is not executable."
                                    : Words.suggest(spec.path(), executables)))
                    .toList();
        } catch (IOException | UncheckedIOException e) {
            throw new InputException("Cannot read " + base + ": " + Words.cause(e) + ".", e);
        }
    }
}

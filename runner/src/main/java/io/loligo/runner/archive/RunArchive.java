package io.loligo.runner.archive;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** {@code <archive>/<run>/}, which holds a directory for each job. */
public record RunArchive(Path directory) {
    /** Making the directory claims the name, so two runs that start in the same second stay apart. */
    public static RunArchive claim(Path parent, String name, Predicate<String> takenElsewhere) {
        try {
            Files.createDirectories(parent);
            for (int copy = 1; ; copy++) {
                String candidate = copy == 1 ? name : name + "." + copy;
                Path directory = parent.resolve(candidate).toAbsolutePath().normalize();
                try {
                    if (!takenElsewhere.test(candidate)) {
                        return new RunArchive(Files.createDirectory(directory));
                    }
                } catch (FileAlreadyExistsException e) {
                    // Try the next.
                }
            }
        } catch (IOException e) {
            throw new InputException(
                    "Cannot make the run's directory in " + parent + ": " + Words.cause(e)
                            + ". Choose another with --archive.",
                    e);
        }
    }

    public String runName() {
        return String.valueOf(directory.getFileName());
    }

    public Path job(int id) {
        return directory.resolve(Integer.toString(id));
    }

    /** The regular files below a directory, relative to it and sorted. */
    public static List<Path> files(Path directory) throws IOException {
        try (Stream<Path> all = Files.walk(directory)) {
            return all.filter(file -> Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS))
                    .map(directory::relativize)
                    .sorted()
                    .toList();
        }
    }
}

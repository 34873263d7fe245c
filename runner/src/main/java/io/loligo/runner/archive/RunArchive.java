package io.loligo.runner.archive;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** {@code <archive>/<run>/}, which holds a directory for each job. */
public record RunArchive(Path directory) {
    /**
     * Reserves a run name by creating its directory, so that two runs which start in the same second get different
     * names.
     */
    public static RunArchive claim(Path parent, String wanted, Predicate<String> takenElsewhere) {
        String name = wanted.replace('/', ':');
        if (name.matches("(?s)\\.*|.*\\p{Cc}.*")) {
            throw new InputException("'" + name + "' cannot be the name of a run's directory. Choose another.");
        }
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
                    // Another run has this name, so try the next suffix.
                }
            }
        } catch (IOException e) {
            throw new InputException(
                    "Cannot make the run's directory in " + parent + ": " + Words.cause(e)
                            + ". Choose another with --archive.",
                    e);
        }
    }

    /** Frees the name of a run that never started, by deleting its empty directory. */
    public void giveUp() {
        directory.toFile().delete();
    }

    public String runName() {
        return String.valueOf(directory.getFileName());
    }

    /** Returns a job's directory. If the run only has a symbolic link to it, returns the link's target. */
    public Path job(int id) {
        Path place = directory.resolve(Integer.toString(id));
        try {
            return Files.isSymbolicLink(place) ? directory.resolve(Files.readSymbolicLink(place)) : place;
        } catch (IOException e) {
            return place;
        }
    }

    /** Creates a job's directory at a place that the user has chosen. */
    public static Path makeJobDirectory(Path place) {
        try {
            Path directory = Files.isDirectory(place) ? place : Files.createDirectories(place);
            if (!Files.isWritable(directory)) {
                throw new AccessDeniedException(place.toString());
            }
            return directory.toAbsolutePath().normalize();
        } catch (IOException e) {
            throw new InputException(
                    "Cannot put the results in " + place + ": " + Words.cause(e)
                            + ". Choose another place with --archive.",
                    e);
        }
    }

    public void link(int id, Path place) {
        try {
            Files.createSymbolicLink(directory.resolve(Integer.toString(id)), place);
        } catch (IOException e) {
            throw new UnavailableException("Cannot write in " + directory + ": " + Words.cause(e) + ".", e);
        }
    }

    /** Lists the run's files, including those of linked job directories, relative to the run's directory. */
    public List<Path> allFiles() throws IOException {
        List<Path> all = new ArrayList<>(files(directory));
        try (DirectoryStream<Path> links =
                Files.newDirectoryStream(directory, place -> Files.isSymbolicLink(place) && Files.isDirectory(place))) {
            for (Path link : links) {
                files(link.toRealPath())
                        .forEach(file -> all.add(directory.relativize(link).resolve(file)));
            }
        }
        return all;
    }

    /**
     * Like {@link #files}, but lists breadth first and stops after {@code most} files, since a job may have millions.
     */
    public static List<Path> nearestFiles(Path directory, int most) throws IOException {
        List<Path> files = new ArrayList<>();
        Deque<Path> folders = new ArrayDeque<>(Files.isDirectory(directory) ? List.of(directory) : List.of());
        while (!folders.isEmpty() && files.size() < most) {
            try (Stream<Path> listed = Files.list(folders.remove())) {
                for (Iterator<Path> children = listed.sorted().iterator();
                        children.hasNext() && files.size() < most; ) {
                    Path child = children.next();
                    if (Files.isRegularFile(child, LinkOption.NOFOLLOW_LINKS)) {
                        files.add(directory.relativize(child));
                    } else if (Files.isDirectory(child, LinkOption.NOFOLLOW_LINKS)) {
                        folders.add(child);
                    }
                }
            }
        }
        return files;
    }

    /** The regular files below a directory, relative to it and sorted. */
    public static List<Path> files(Path directory) throws IOException {
        try (Stream<Path> all =
                Files.find(directory, Integer.MAX_VALUE, (file, attributes) -> attributes.isRegularFile())) {
            return all.map(directory::relativize).sorted().toList();
        }
    }
}

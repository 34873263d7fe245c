package io.loligo.runner.results.upload;

import static java.util.Objects.requireNonNull;

import io.loligo.facets.InputException;
import io.loligo.runner.archive.RunArchive;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.function.Consumer;

/**
 * A local directory. As with rsync, only the last part of the path is created, since a missing parent is more likely a
 * typo.
 */
record DirectoryDestination(Path directory) implements Destination {
    @Override
    public void check() {
        Path existing = Files.exists(directory) ? directory : requireNonNull(directory.getParent());
        if (!Files.isDirectory(existing) || !Files.isWritable(existing)) {
            throw new InputException("Cannot upload to " + directory + ": " + existing
                    + " is not a directory that you can write to. Make it, or change --archive-upload.");
        }
    }

    @Override
    public void send(RunArchive run, List<Path> files, Consumer<Path> arrived)
            throws IOException, InterruptedException {
        for (Path file : files) {
            if (Thread.interrupted()) {
                throw new InterruptedException();
            }
            Path copy = directory.resolve(run.runName()).resolve(file);
            Files.createDirectories(requireNonNull(copy.getParent()));
            Files.copy(run.directory().resolve(file), copy, StandardCopyOption.REPLACE_EXISTING);
            arrived.accept(file);
        }
    }

    @Override
    public String locate(String run) {
        return directory.resolve(run).toString();
    }
}

package io.loligo.runner.results.upload;

import io.loligo.facets.InputException;
import io.loligo.runner.archive.RunArchive;
import io.loligo.runner.remote.ssh.Connection;
import io.loligo.runner.remote.ssh.Route;
import io.loligo.runner.remote.ssh.Sftp;
import io.loligo.runner.remote.ssh.Ssh;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** A directory on an SSH server. The last part of its path is created if it is missing. */
record SftpDestination(Ssh ssh, Route route, String directory) implements Destination {
    @Override
    public void check() throws IOException, InterruptedException {
        try (Connection connection = ssh.connect(route);
                Sftp sftp = connection.sftp()) {
            String parent =
                    directory.contains("/") ? directory.substring(0, Math.max(1, directory.lastIndexOf('/'))) : ".";
            if (!sftp.isDirectory(parent)) {
                throw new InputException("Cannot upload to " + route.address() + ": it has no directory " + parent
                        + ". Make it, or change --archive-upload.");
            }
        }
    }

    @Override
    public void send(RunArchive run, List<Path> files, Consumer<Path> arrived)
            throws IOException, InterruptedException {
        try (Connection connection = ssh.connect(route);
                Sftp sftp = connection.sftp()) {
            sftp.ensureDirectory(directory);
            Set<Path> made = new HashSet<>();
            for (Path file : files) {
                Path copy = Path.of(run.runName()).resolve(file);
                for (int depth = 1; depth < copy.getNameCount(); depth++) {
                    if (made.add(copy.subpath(0, depth))) {
                        sftp.ensureDirectory(directory + "/" + copy.subpath(0, depth));
                    }
                }
                sftp.put(run.directory().resolve(file), directory + "/" + copy);
                arrived.accept(file);
            }
        } catch (InterruptedIOException e) {
            throw new InterruptedException();
        }
    }

    @Override
    public String locate(String run) {
        return route.address() + ":" + directory + "/" + run;
    }
}

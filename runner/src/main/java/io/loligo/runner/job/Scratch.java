package io.loligo.runner.job;

import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.system.FileTrees;
import io.loligo.runner.remote.RemoteNode;
import io.loligo.runner.remote.ssh.OpenSsh;
import io.loligo.runner.remote.ssh.Route;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.slf4j.LoggerFactory;

/** A job's temporary files on this machine. */
final class Scratch implements AutoCloseable {
    private final List<Path> directories = new ArrayList<>();
    private final Map<List<RemoteNode>, Path> sshConfigs = new HashMap<>();

    synchronized Path newDirectory() {
        try {
            Path directory = Files.createTempDirectory("loligo-");
            directories.add(directory);
            return directory;
        } catch (IOException e) {
            throw unusable(e);
        }
    }

    synchronized Path sshConfig(List<RemoteNode> nodes) {
        return sshConfigs.computeIfAbsent(nodes, any -> {
            Map<List<String>, Route> routes = new LinkedHashMap<>();
            nodes.forEach(node -> routes.put(node.names(), node.route()));
            try {
                return OpenSsh.write(newDirectory(), routes);
            } catch (IOException e) {
                throw unusable(e);
            }
        });
    }

    synchronized void delete(Path directory) {
        directories.remove(directory);
        try {
            FileTrees.delete(directory);
        } catch (IOException e) {
            LoggerFactory.getLogger(Scratch.class).warn("Cannot remove {}: {}", directory, Words.cause(e));
        }
    }

    private static UnavailableException unusable(IOException cause) {
        return new UnavailableException(
                "Cannot write in " + System.getProperty("java.io.tmpdir") + ": " + Words.cause(cause) + ".", cause);
    }

    @Override
    public synchronized void close() {
        List.copyOf(directories).forEach(this::delete);
    }
}

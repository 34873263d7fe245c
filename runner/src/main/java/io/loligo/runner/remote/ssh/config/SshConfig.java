package io.loligo.runner.remote.ssh.config;

import io.loligo.facets.Environment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** The user's SSH client config, and the system's after it. Files are read once, when they are first needed. */
public final class SshConfig {
    private static final Path SYSTEM = Path.of("/etc/ssh/ssh_config");
    private static final int DEEPEST_INCLUDE = 16;

    private final Environment environment;
    private final Path file;
    private final Map<Path, List<Directive>> files = new ConcurrentHashMap<>();

    public SshConfig(Path file, Environment environment) {
        this.file = file;
        this.environment = environment;
    }

    /** Resolves a host's options as {@code ssh -G} does. A given user or port overrides the config's. */
    public HostConfig of(String host, Optional<String> user, Optional<Integer> port, String defaultUser)
            throws InterruptedException {
        HostConfig config = new HostConfig(host, defaultUser, environment);
        user.ifPresent(name -> config.set("user", name));
        port.ifPresent(number -> config.set("port", number.toString()));
        Conditions first = new Conditions(config, false);
        applyFiles(config, first);
        config.settleHostName();
        if (first.wantsFinalPass() || !config.is("canonicalizehostname", "no")) {
            applyFiles(config, new Conditions(config, true));
        }
        return config;
    }

    /** Applies the user's file, then the system's. As with {@code ssh -F}, a non-default file replaces both. */
    private void applyFiles(HostConfig config, Conditions conditions) throws InterruptedException {
        Path usualDirectory = environment.home().resolve(".ssh");
        apply(file, usualDirectory, config, conditions, 0);
        if (file.equals(usualDirectory.resolve("config"))) {
            apply(SYSTEM, SYSTEM.resolveSibling(""), config, conditions, 0);
        }
    }

    private void apply(Path source, Path base, HostConfig config, Conditions conditions, int depth)
            throws InterruptedException {
        boolean applies = true;
        for (Directive line :
                files.computeIfAbsent(source, path -> Files.isRegularFile(path) ? Directive.read(path) : List.of())) {
            if (line.keyword().equals("host") || line.keyword().equals("match")) {
                applies = conditions.hold(line);
            } else if (applies && line.keyword().equals("include")) {
                if (depth == DEEPEST_INCLUDE) {
                    throw line.origin().problem("this file includes itself. Remove the line.");
                }
                for (Path included : included(line, base, config)) {
                    apply(included, base, config, conditions, depth + 1);
                }
            } else if (applies) {
                config.add(line);
            }
        }
    }

    private List<Path> included(Directive line, Path base, HostConfig config) {
        return line.words().stream()
                .flatMap(pattern -> matching(base.resolve(config.path(pattern)).toAbsolutePath()))
                .toList();
    }

    /** Expands a glob. Any part of the path may have wildcards. */
    private static Stream<Path> matching(Path pattern) {
        Path parent = pattern.getParent();
        if (parent == null || !pattern.toString().matches(".*[*?\\[].*")) {
            return Stream.of(pattern);
        }
        String name = String.valueOf(pattern.getFileName());
        PathMatcher matcher = pattern.getFileSystem().getPathMatcher("glob:" + name);
        return matching(parent)
                .flatMap(directory -> Stream.ofNullable(directory.toFile().list())
                        .flatMap(Stream::of)
                        .filter(child ->
                                matcher.matches(Path.of(child)) && (name.startsWith(".") || !child.startsWith(".")))
                        .sorted()
                        .map(directory::resolve));
    }
}

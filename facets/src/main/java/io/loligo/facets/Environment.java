package io.loligo.facets;

import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;

/** The environment variables, as a value that tests can construct. An empty variable counts as unset. */
public record Environment(Map<String, String> variables) {
    public static Environment ofProcess() {
        return new Environment(System.getenv());
    }

    public Optional<String> get(String name) {
        return Optional.ofNullable(variables.get(name)).filter(value -> !value.isEmpty());
    }

    public Path home() {
        return Path.of(get("HOME").orElseGet(() -> System.getProperty("user.home")));
    }

    /** Parses a path from a config file and expands a leading {@code ~/}, since no shell has done so. */
    public Path path(String written) {
        if (written.indexOf('\0') >= 0) {
            throw new InputException("The path '" + Words.plain(written) + "' holds a NUL. Remove it.");
        }
        return written.startsWith("~/") ? home().resolve(written.substring(2)) : Path.of(written);
    }

    public String login() {
        return get("LOGNAME").or(() -> get("USER")).orElseGet(() -> System.getProperty("user.name"));
    }

    /** Returns the host name, from the kernel where possible, because the JDK's method waits for a DNS lookup. */
    public static String hostName() {
        try {
            Path kernel = Path.of("/proc/sys/kernel/hostname");
            return Files.isReadable(kernel)
                    ? Files.readString(kernel).strip()
                    : InetAddress.getLocalHost().getHostName();
        } catch (IOException e) {
            return "localhost";
        }
    }

    /** Lists only the variables' names, because their values may be credentials. */
    @Override
    public String toString() {
        return "Environment" + variables.keySet();
    }
}

package io.loligo.facets;

import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;

/** The process's variables, as a value that tests can make. An empty variable counts as unset. */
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

    /** A path from a file, where no shell has expanded a leading {@code ~/}. */
    public Path path(String written) {
        if (written.indexOf('\0') >= 0) {
            throw new InputException("The path '" + Words.plain(written) + "' holds a NUL. Remove it.");
        }
        return written.startsWith("~/") ? home().resolve(written.substring(2)) : Path.of(written);
    }

    public String login() {
        return get("LOGNAME").or(() -> get("USER")).orElseGet(() -> System.getProperty("user.name"));
    }

    /** Asks the kernel where it can, because the JDK's answer waits for a DNS look-up. */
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

    /** Names only: the values may be credentials. */
    @Override
    public String toString() {
        return "Environment" + variables.keySet();
    }
}

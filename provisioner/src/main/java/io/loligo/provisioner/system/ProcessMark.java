package io.loligo.provisioner.system;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.loligo.facets.Environment;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;

/**
 * Identifies a process by its host, pid and start time, so that a reused pid is not mistaken for it. The mark is short
 * enough for a resource's label.
 */
public final class ProcessMark {
    public enum State {
        ALIVE,
        DEAD,
        /** The process is on another host, so its state cannot be checked from here. */
        ELSEWHERE
    }

    private static final String HOST = digest(Environment.hostName() + read("/etc/machine-id") + pidNamespace());
    public static final String OWN = of(ProcessHandle.current().pid());

    private ProcessMark() {}

    public static State state(String mark) {
        String[] parts = mark.split("-", -1);
        if (parts.length != 3 || !parts[0].equals(HOST) || !parts[1].matches("[0-9]{1,18}")) {
            return State.ELSEWHERE;
        }
        return of(Long.parseLong(parts[1])).equals(mark) ? State.ALIVE : State.DEAD;
    }

    private static String of(long pid) {
        return HOST + "-" + pid + "-" + digest(start(pid));
    }

    /**
     * Returns the process's start time, from the kernel where possible. The JDK's value shifts when the clock is set,
     * and the JDK treats a zombie as alive.
     */
    private static String start(long pid) {
        if (!Files.exists(Path.of("/proc/self/stat"))) {
            return ProcessHandle.of(pid)
                    .flatMap(process -> process.info().startInstant())
                    .toString();
        }
        String[] fields =
                read("/proc/" + pid + "/stat").replaceAll("(?s).*\\) ", "").split(" ", -1);
        return fields.length < 20 || fields[0].equals("Z")
                ? "gone"
                : read("/proc/sys/kernel/random/boot_id") + fields[19];
    }

    private static String pidNamespace() {
        try {
            return Files.readSymbolicLink(Path.of("/proc/self/ns/pid")).toString();
        } catch (IOException e) {
            return "";
        }
    }

    private static String read(String file) {
        try {
            return Files.readString(Path.of(file), ISO_8859_1);
        } catch (IOException e) {
            return "";
        }
    }

    private static String digest(String text) {
        return UUID.nameUUIDFromBytes(text.getBytes(UTF_8)).toString().substring(0, 6);
    }
}

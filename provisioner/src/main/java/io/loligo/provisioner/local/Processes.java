package io.loligo.provisioner.local;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Starts and kills an instance's processes. They are identified by an environment variable, which even a detached
 * daemon keeps.
 */
final class Processes {
    private static final String MARK = "LOLIGO_LOCAL_INSTANCE";
    /** Killing takes several rounds, because a process may fork between being found and being killed. */
    private static final int MAX_ROUNDS = 20;

    private Processes() {}

    /**
     * Starts a command in its own session, as sshd does. It inherits only {@code PATH}, {@code USER}, {@code LOGNAME}
     * and {@code JAVA_HOME} from this process.
     */
    static Process start(Instance instance, List<String> command, Map<String, String> variables) throws IOException {
        ProcessBuilder process = new ProcessBuilder(
                Stream.concat(Stream.of("setsid"), command.stream()).toList());
        Map<String, String> environment = process.environment();
        environment.keySet().retainAll(Set.of("PATH", "USER", "LOGNAME", "JAVA_HOME"));
        environment.merge("PATH", instance.directory + "/bin", (path, own) -> own + ":" + path);
        environment.putAll(variables);
        environment.putAll(Map.of(
                MARK,
                instance.id,
                "HOME",
                instance.home().toString(),
                "SHELL",
                "/bin/bash",
                "TMPDIR",
                instance.directory.resolve("tmp").toString(),
                "LANG",
                "C.UTF-8"));
        return process.directory(instance.home().toFile()).start();
    }

    /**
     * Installs an {@code ssh} wrapper that uses the instance's config. OpenSSH takes the home directory from the user
     * database, so it would otherwise read the real user's config and keys.
     */
    static void installSsh(Instance instance) throws IOException {
        Path ssh = Files.writeString(
                Files.createDirectories(instance.directory.resolve("bin")).resolve("ssh"), """
        #!/bin/sh
        config=$HOME/.ssh/config
        [ -f "$config" ] || config=none
        PATH=${PATH#*"${0%/ssh}":} exec ssh -F "$config" "$@"
        """);
        Files.setPosixFilePermissions(ssh, PosixFilePermissions.fromString("rwx------"));
    }

    static void killAll(String instanceId) {
        for (int round = 0; round < MAX_ROUNDS; round++) {
            List<ProcessHandle> marked = Stream.of(requireNonNullElse(new File("/proc").list(), new String[0]))
                    .filter(pid -> Character.isDigit(pid.charAt(0)) && isMarked(pid, instanceId))
                    .flatMap(pid -> ProcessHandle.of(Long.parseLong(pid)).stream())
                    .toList();
            if (marked.isEmpty()) {
                return;
            }
            marked.stream()
                    .flatMap(process -> Stream.concat(Stream.of(process), process.descendants()))
                    .toList()
                    .forEach(ProcessHandle::destroyForcibly);
        }
    }

    private static boolean isMarked(String pid, String instanceId) {
        try {
            return new String(Files.readAllBytes(Path.of("/proc", pid, "environ")), ISO_8859_1)
                    .contains(MARK + "=" + instanceId);
        } catch (IOException e) {
            // The process has exited, or belongs to another user.
            return false;
        }
    }
}

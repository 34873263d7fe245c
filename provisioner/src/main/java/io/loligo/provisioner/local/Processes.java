package io.loligo.provisioner.local;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** The processes of an instance. A variable marks them, which even a daemon that has left its parent still has. */
final class Processes {
    private static final String MARK = "LOLIGO_LOCAL_INSTANCE";
    /** A process may fork between being found and being killed. */
    private static final int MOST_ROUNDS = 20;

    private Processes() {}

    /** In a session of its own, as under sshd, and with none of this process's variables but the search path. */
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

    /** OpenSSH takes its home from the user database, and would read the user's own config and keys. */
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
        for (int round = 0; round < MOST_ROUNDS; round++) {
            List<ProcessHandle> marked = ProcessHandle.allProcesses()
                    .filter(process -> isMarked(process, instanceId))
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

    private static boolean isMarked(ProcessHandle process, String instanceId) {
        try {
            return new String(Files.readAllBytes(Path.of("/proc/" + process.pid() + "/environ")), ISO_8859_1)
                    .contains(MARK + "=" + instanceId);
        } catch (IOException e) {
            // It has ended, or is another user's.
            return false;
        }
    }
}

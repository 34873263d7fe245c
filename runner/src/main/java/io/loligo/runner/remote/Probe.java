package io.loligo.runner.remote;

import static java.util.Objects.requireNonNull;

import io.loligo.provisioner.Machine;
import io.loligo.provisioner.system.Lines;
import io.loligo.runner.remote.ssh.Connection;
import io.loligo.runner.remote.ssh.RemoteProcess;
import io.loligo.runner.task.Command;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;

/**
 * What a machine says of itself once it is ready.
 *
 * @param homeId equal for two logins that share one home directory
 * @param scratchDevices those that {@code /scratch_devs} lists
 */
record Probe(
        String home,
        String homeId,
        String bootId,
        Privilege privilege,
        boolean container,
        List<String> scratchDevices) {
    private static final String MARK = "loligo-probe:";

    /** By its files, since the cloud-init command takes seconds to start on a slow machine. */
    private static final String AWAIT_CLOUD_INIT = """
            if [ -d /run/cloud-init ] && [ ! -e /run/cloud-init/disabled ]; then
                say obstacle 'cloud-init did not finish.'
                until [ -e /run/cloud-init/result.json ]; do sleep 1; done
            fi
            """;

    private static final String REPORT = """
            cd || true
            say home "$PWD"
            read -r boot </proc/sys/kernel/random/boot_id; say boot "$boot"
            say id "$(stat -c %d:%i .)"
            if ! command -v bash >/dev/null; then say obstacle 'It has no bash.'; exit 1; fi
            """;

    private static final String REPORT_SYSTEM = """
            if [ "$(id -u)" = 0 ]; then say privilege OWN; elif sudo -n true; then say privilege SUDO; else say privilege NONE; fi
            if [ -e /.dockerenv ] || [ -e /run/.containerenv ] || [ -e /run/systemd/container ]; then say container yes; fi
            if [ -r /scratch_devs ]; then say scratch "$(tr '\\n' ' ' </scratch_devs)"; fi
            """;

    /** How a command gets to be root. */
    enum Privilege {
        /** The login is root, or the node is a directory of the local cloud. */
        OWN,
        SUDO,
        NONE
    }

    /** Waits for the machine to finish booting and to see its volumes. Whatever it waits for is left in {@code obstacle}. */
    static Optional<Probe> of(Machine machine, Connection connection, AtomicReference<String> obstacle)
            throws IOException, InterruptedException {
        Map<String, String> said = new ConcurrentHashMap<>();
        OutputStream lines = new Lines(line -> {
            String[] fact = line.substring(line.indexOf(MARK) + 1).split("[:=]", 3);
            if (line.contains(MARK) && fact.length == 3) {
                said.put(fact[1], fact[2]);
                obstacle.set(said.getOrDefault("obstacle", "It did not run commands."));
            }
        });
        obstacle.set("It did not run commands.");
        RemoteProcess process = connection.start(
                Command.quote(List.of("sh", "-c", script(machine))), lines, OutputStream.nullOutputStream());
        process.closeInput();
        if (!process.await().isSuccess() || !said.containsKey("home")) {
            return Optional.empty();
        }
        String bootId = said.getOrDefault("boot", "");
        return Optional.of(new Probe(
                requireNonNull(said.get("home")),
                bootId + " " + said.get("id"),
                bootId,
                Privilege.valueOf(said.getOrDefault("privilege", "OWN")),
                said.containsKey("container"),
                Stream.of(said.getOrDefault("scratch", "").split("\\s+"))
                        .filter(device -> !device.isEmpty())
                        .toList()));
    }

    private static String script(Machine machine) {
        StringBuilder script = new StringBuilder("say() { printf '" + MARK + "%s=%s\\n' \"$1\" \"$2\"; }\n");
        script.append(machine.kind() == Machine.Kind.CREATED ? AWAIT_CLOUD_INIT : "");
        for (Machine.Disk disk : machine.disks()) {
            script.append("say obstacle %s; until [ -e %s ]; do sleep 1; done\n"
                    .formatted(
                            Command.quote("Its volume did not appear as " + disk.device() + "."),
                            Command.quote(disk.device())));
        }
        return script.append(REPORT)
                .append(machine.kind() == Machine.Kind.SANDBOX ? "" : REPORT_SYSTEM)
                .toString();
    }
}

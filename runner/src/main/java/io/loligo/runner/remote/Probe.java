package io.loligo.runner.remote;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.io.Resources;
import io.loligo.facets.Words;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.system.Lines;
import io.loligo.runner.remote.ssh.CannotEverLogIn;
import io.loligo.runner.remote.ssh.Connection;
import io.loligo.runner.remote.ssh.RemoteProcess;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.Exit;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/**
 * The facts that a machine reports once it is ready.
 *
 * @param homeId equal for two logins that share one home directory
 * @param sudoRefusal sudo's error message, if it refused
 * @param volumes the devices of the machine's volumes or, if it has none, the devices in {@code /scratch_devs}
 * @param sawFirstBoot whether cloud-init was still running, and so may have replaced the host key
 */
record Probe(
        String home,
        String homeId,
        String bootId,
        Privilege privilege,
        String sudoRefusal,
        boolean container,
        List<String> volumes,
        boolean sawFirstBoot) {
    private static final String MARK = "loligo-probe:";
    private static final String SOURCE = source();

    /** Matches the message with which a cloud image asks for a login as another user. */
    private static final Pattern OTHER_USER = Pattern.compile("(?i)log ?in as (the )?user");

    /** How a command gets to be root. */
    enum Privilege {
        /** The login is root, or the node is a directory of the local cloud. */
        OWN,
        SUDO,
        NONE
    }

    /**
     * Waits until the machine has booted and sees its volumes, and keeps {@code obstacle} set to what it is waiting
     * for.
     *
     * @throws CannotEverLogIn if the login cannot run commands, and retrying will not help
     */
    static Optional<Probe> of(Machine machine, Connection connection, AtomicReference<String> obstacle)
            throws IOException, InterruptedException {
        Map<String, String> said = new ConcurrentHashMap<>();
        Queue<String> otherOutput = new ConcurrentLinkedQueue<>();
        Consumer<String> listener = line -> {
            String[] fact = line.split("[:=]", 3);
            if (line.startsWith(MARK) && fact.length == 3) {
                said.put(fact[1], fact[2]);
                obstacle.set(said.getOrDefault("obstacle", "It did not run commands."));
            } else {
                otherOutput.add(line);
            }
        };
        obstacle.set("It did not run commands.");
        if (machine.kind() == Machine.Kind.SANDBOX) {
            connection.assumeLoginShellIsSh();
        }
        RemoteProcess process = connection.start(script(machine), new Lines(listener), new Lines(listener));
        process.closeInput();
        Exit exit = process.await();
        if (exit.isSuccess() && said.containsKey("home")) {
            if (machine.kind() != Machine.Kind.SANDBOX) {
                connection.tryLoginShell();
            }
            return Optional.of(parse(machine, said));
        } else if (said.containsKey("fatal")) {
            throw new CannotEverLogIn("Cannot use " + machine.name() + ". " + said.get("fatal"));
        } else if (said.isEmpty() && !(exit instanceof Exit.Lost)) {
            explainRefusal(
                    machine,
                    StringUtils.right(Words.plain(String.join(" ", otherOutput)).strip(), 500),
                    obstacle);
        }
        return Optional.empty();
    }

    private static void explainRefusal(Machine machine, String words, AtomicReference<String> obstacle) {
        obstacle.set("The login " + machine.ssh() + " runs no commands"
                + (words.isEmpty() ? "." : ". The server said: \"" + words + "\""));
        if (OTHER_USER.matcher(words).find() || (machine.kind().isPreexisting() && !Link.soundsLikeBooting(words))) {
            throw new CannotEverLogIn(obstacle.get()
                    + (machine.kind().isPreexisting()
                            ? " Check the target's user."
                            : " Check test_user in the site file."));
        }
    }

    private static Probe parse(Machine machine, Map<String, String> said) {
        String bootId = said.getOrDefault("boot", "");
        return new Probe(
                requireNonNull(said.get("home")),
                bootId + " " + said.get("id"),
                bootId,
                Privilege.valueOf(said.getOrDefault("privilege", "OWN")),
                said.getOrDefault("sudo", ""),
                said.containsKey("container"),
                machine.disks().isEmpty()
                        ? Stream.of(said.getOrDefault("scratch", "").split("\\s+"))
                                .filter(device -> !device.isEmpty())
                                .toList()
                        : machine.disks().stream()
                                .map(disk -> requireNonNull(said.get(disk.volumeId())))
                                .toList(),
                said.containsKey("booting"));
    }

    private static String source() {
        try {
            return Resources.toString(Resources.getResource(Probe.class, "probe.sh"), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Builds the probe script. It runs under sh, since it has to check whether the machine has bash. */
    private static String script(Machine machine) {
        List<String> calls = new ArrayList<>(List.of(SOURCE));
        if (machine.kind() != Machine.Kind.SANDBOX) {
            calls.add("await_cloud_init " + (machine.kind() == Machine.Kind.CREATED ? "new" : "given"));
        }
        machine.disks()
                .forEach(disk -> calls.add(Command.quote(List.of("await_volume", disk.directory(), disk.volumeId()))));
        calls.add("report_login");
        calls.add(machine.kind() == Machine.Kind.SANDBOX ? "" : "report_system");
        return Command.quote(List.of("sh", "-c", String.join("\n", calls)));
    }
}

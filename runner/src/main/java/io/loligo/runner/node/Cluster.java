package io.loligo.runner.node;

import io.loligo.facets.Words;
import io.loligo.facets.job.Role;
import io.loligo.provisioner.Lease;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.provisioner.waiting.Deadline;
import io.loligo.runner.Event;
import io.loligo.runner.archive.JobArchive;
import io.loligo.runner.ssh.Route;
import io.loligo.runner.ssh.WrongHostKey;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.TaskFailure;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** A job's nodes, connected. */
public final class Cluster implements AutoCloseable {
    /** By its files, since the cloud-init command takes seconds to start on a slow machine. */
    private static final String AWAIT_CLOUD_INIT =
            "if [ -d /run/cloud-init ] && [ ! -e /run/cloud-init/disabled ]; then"
                    + " until [ -e /run/cloud-init/result.json ]; do sleep 1; done; fi";

    private final Lease lease;
    private final Access access;
    private final JobArchive archive;
    private final Consumer<Event> events;
    private final Queue<Shell> shells = new ConcurrentLinkedQueue<>();

    public Cluster(Lease lease, Access access, JobArchive archive, Consumer<Event> events) {
        this.lease = lease;
        this.access = access;
        this.archive = archive;
        this.events = events;
    }

    /** Returns when every machine has finished booting, sees its volumes, and has proved who it is. */
    public List<RemoteNode> connect(List<List<Role>> roles) throws InterruptedException {
        List<Machine> machines = lease.machines();
        List<RemoteNode> nodes =
                Concurrently.map(IntStream.range(0, roles.size()).boxed().toList(), index -> {
                    Machine machine = machines.get(index);
                    Shell shell = enter(machine);
                    verifyHostKey(machine, shell.hostKey());
                    events.accept(new Event.Reached(machine.id(), shell.hostKey()));
                    Optional<String> chosen = access.testPath().filter(path -> machine.kind() != Machine.Kind.SANDBOX);
                    String testDirectory =
                            chosen.isPresent() ? chosen.get() : lastLine(shell.output(Command.of("pwd"))) + "/cephtest";
                    return new RemoteNode(
                            machine,
                            roles.get(index),
                            shell,
                            testDirectory,
                            NodeFacts.variables(index, machines, roles, testDirectory));
                });
        Map<String, String> hostKeys = new LinkedHashMap<>();
        Map<String, List<Role>> rolesByLogin = new LinkedHashMap<>();
        for (RemoteNode node : nodes) {
            hostKeys.put(node.machine().ssh().toString(), node.hostKey());
            rolesByLogin.put(node.machine().ssh().toString(), node.roles());
        }
        archive.saveTargets(hostKeys, rolesByLogin);
        return nodes;
    }

    private static String lastLine(String output) {
        return output.lines().reduce("", (earlier, later) -> later);
    }

    private Shell enter(Machine machine) throws InterruptedException {
        AtomicReference<String> obstacle = new AtomicReference<>("SSH did not answer.");
        AtomicReference<Shell> ready = new AtomicReference<>();
        Concurrently.within(access.timeout(), () -> {
            Deadline deadline = Deadline.after(access.timeout());
            do {
                tryToEnter(machine, obstacle).ifPresent(ready::set);
            } while (ready.get() == null && deadline.pause());
        });
        Shell shell = ready.get();
        if (shell == null) {
            String console = lease.console(machine)
                    .map(log -> " Its console is in " + archive.saveConsole(machine.name(), log) + ".")
                    .orElse("");
            throw new UnavailableException(
                    machine.name() + " was not ready after " + Words.duration(access.timeout()) + ". " + obstacle.get()
                            + " Check that this machine can reach its network; if it is only slow, raise --boot-timeout."
                            + console);
        }
        return shell;
    }

    /** sshd answers before the key is installed, and may restart, so any failure is worth another try. */
    private Optional<Shell> tryToEnter(Machine machine, AtomicReference<String> obstacle) throws InterruptedException {
        Shell shell = null;
        try {
            shell = new Shell(
                    machine,
                    access.ssh().connect(new Route(machine.ssh(), List.of(access.identity()), List.of())),
                    archive.log());
            shells.add(shell);
            if (machine.kind() == Machine.Kind.CREATED) {
                obstacle.set("cloud-init did not finish.");
                shell.run(Command.script(AWAIT_CLOUD_INIT));
            }
            for (Machine.Disk disk : machine.disks()) {
                obstacle.set("Its volume did not appear as " + disk.device() + ".");
                shell.run(Command.script("until [ -e " + Command.quote(disk.device()) + " ]; do sleep 1; done"));
            }
            return Optional.of(shell);
        } catch (UnavailableException | TaskFailure e) {
            obstacle.set(e.getMessage());
            if (shell != null) {
                shell.close();
            }
            return Optional.empty();
        }
    }

    /** The keys reach the console only at the end of the boot. Until now nothing of the job has been sent. */
    private void verifyHostKey(Machine machine, String shown) throws InterruptedException {
        List<String> vouchedFor = lease.hostKeys(machine);
        if (vouchedFor.isEmpty()) {
            events.accept(new Event.Noted(
                    "The cloud does not show the host key of " + machine.name() + ", so it was pinned on first use."));
        } else if (vouchedFor.contains(shown)) {
            archive.log().info("orchestra.run." + machine.name(), "The host key matches the one on the console.");
        } else {
            throw new WrongHostKey(machine.ssh(), shown, "on its console");
        }
    }

    @Override
    public void close() {
        shells.forEach(Shell::close);
    }
}

package io.loligo.runner.machines;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.MachineHistory;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Background;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.remote.Access;
import io.loligo.runner.remote.AdminConnection;
import io.loligo.runner.remote.Scripts;
import io.loligo.runner.remote.ssh.Route;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.Script;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Cleans machines over SSH. It keeps a connection open to each machine, which the machine's jobs share, since a login can
 * take longer than the cleaning.
 */
public final class SshMachineCleaner implements MachineCleaner {
    private static final Script MACHINE = Scripts.joined(SshMachineCleaner.class, "lab.sh", "baseline.sh", "reuse.sh");
    private static final Script SANDBOX = Scripts.joined(SshMachineCleaner.class, "lab.sh", "sandbox.sh");
    private static final String DIFFERS = "differs: ";

    /**
     * The timeout for cleaning. Past it, as when a large volume must be overwritten, booting a new machine is quicker.
     */
    private static final Duration LONGEST = Duration.ofMinutes(3);

    /** A short login timeout, since the machine has already booted. */
    private static final Duration LOGIN_TIMEOUT = Duration.ofSeconds(30);

    private static final Duration EARLY_LOGIN_TIMEOUT = Duration.ofSeconds(5);

    private final Access access;
    private final Map<String, AdminConnection> logins = new ConcurrentHashMap<>();
    private final Map<String, Background> earlyLogins = new ConcurrentHashMap<>();

    public SshMachineCleaner(Access access) {
        this.access = access;
    }

    /** Records nothing for an instance of the local cloud, which always starts with empty directories. */
    @Override
    public String recordBaseline(Machine machine, String hostKey) throws InterruptedException {
        if (machine.kind() == Machine.Kind.SANDBOX) {
            return "empty";
        }
        AdminConnection login = login(machine, hostKey);
        return run(login, MACHINE.call("record_baseline", login.node().volumes()))
                .strip()
                .replaceAll("(?s).*\n", "");
    }

    @Override
    public void connectEarly(Machine machine, MachineHistory history) {
        earlyLogins.computeIfAbsent(
                machine.id(),
                id -> Background.start("early-login", () -> {
                    try {
                        login(machine, history.hostKey());
                    } catch (UnavailableException e) {
                        // Cleaning tries again, and reports the failure.
                    }
                }));
    }

    /** The wait is short, since the login may have started before the machine's security group admitted this host. */
    private void awaitEarlyLogin(Machine machine) throws InterruptedException {
        Background early = earlyLogins.remove(machine.id());
        if (early != null) {
            try {
                early.await(EARLY_LOGIN_TIMEOUT, new CompletableFuture<>());
            } finally {
                early.stop();
            }
        }
    }

    @Override
    public List<String> clean(Machine machine, MachineHistory history) throws InterruptedException {
        awaitEarlyLogin(machine);
        AdminConnection login = login(machine, history.hostKey());
        boolean isSandbox = machine.kind() == Machine.Kind.SANDBOX;
        List<String> arguments = new ArrayList<>(login.node().volumes());
        arguments.add(
                0,
                isSandbox
                        ? Integer.toString(machine.disks().stream()
                                .mapToInt(Machine.Disk::gigabytes)
                                .max()
                                .orElse(0))
                        : history.baseline());
        return run(
                        login,
                        isSandbox ? SANDBOX.call("clean_sandbox", arguments) : MACHINE.call("clean_machine", arguments))
                .lines()
                .filter(line -> line.startsWith(DIFFERS))
                .map(line -> line.substring(DIFFERS.length()))
                .toList();
    }

    @Override
    public void awaitNetwork(List<Machine> machines) throws InterruptedException {
        if (machines.size() > 1 && machines.get(0).kind() != Machine.Kind.SANDBOX) {
            List<String> addresses = machines.stream().map(Machine::address).toList();
            Concurrently.forEach(
                    machines,
                    machine -> run(requireNonNull(logins.get(machine.id())), MACHINE.call("await_peers", addresses)));
        }
    }

    @CanIgnoreReturnValue
    private static String run(AdminConnection login, Command command) throws InterruptedException {
        return login.outputOfStep(
                command.shownAs(command.shown().replaceAll(" .*", "")).timeout(LONGEST));
    }

    public Optional<AdminConnection> openLogin(Machine machine) {
        return Optional.ofNullable(logins.get(machine.id())).filter(AdminConnection::isOpen);
    }

    @CanIgnoreReturnValue
    private AdminConnection login(Machine machine, String hostKey) throws InterruptedException {
        AdminConnection login = openLogin(machine).orElse(null);
        if (login == null) {
            logOut(machine.id());
            Route route = access.routes().apply(machine);
            login = new AdminConnection(
                    machine,
                    new Access(
                            access.ssh(),
                            any -> hostKey.isEmpty() ? route : route.withHostKeys(List.of(hostKey)),
                            LOGIN_TIMEOUT));
            logins.put(machine.id(), login);
        }
        if (machine.kind() != Machine.Kind.SANDBOX) {
            login.openStepShell();
        }
        return login;
    }

    @Override
    public void forget(String machineId) {
        Optional.ofNullable(earlyLogins.remove(machineId)).ifPresent(Background::stop);
        logOut(machineId);
    }

    private void logOut(String machineId) {
        Optional.ofNullable(logins.remove(machineId)).ifPresent(AdminConnection::close);
    }
}

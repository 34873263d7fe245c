package io.loligo.runner.remote;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.job.Role;
import io.loligo.provisioner.Lease;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.PowerSwitch;
import io.loligo.provisioner.SshAddress;
import io.loligo.provisioner.UnavailableException;
import io.loligo.runner.archive.Unpacker;
import io.loligo.runner.remote.ssh.Connection;
import io.loligo.runner.remote.ssh.Route;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.InfrastructureFailure;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.RunningCommand;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A machine that is ready for tasks. */
public final class RemoteNode implements Node {
    /** Reboots from a detached session after a second's delay, so that the command itself exits normally. */
    private static final Command REBOOT = Command.script(
                    "sync; PATH=$PATH:/sbin:/usr/sbin; command -v reboot && setsid -f sh -c 'sleep 1; reboot' </dev/null >/dev/null 2>&1")
            .asRoot()
            .shownAs("reboot");

    private final NodeFacts facts;
    private final Link link;
    private final Shell shell;
    private final Lease lease;
    private final Map<String, String> variables;
    private final Deque<Context.Work> beforeReboot = new ConcurrentLinkedDeque<>();

    private volatile @Nullable String ipAddress;

    RemoteNode(NodeFacts facts, Link link, Shell shell, Lease lease, Map<String, String> variables) {
        this.facts = facts;
        this.link = link;
        this.shell = shell;
        this.lease = lease;
        this.variables = new ConcurrentHashMap<>(variables);
    }

    /** Returns this node with other roles. Both share one connection. */
    public RemoteNode withRoles(List<Role> roles) {
        return new RemoteNode(
                new NodeFacts(facts.machine(), roles, facts.volumes(), facts.testDirectory(), facts.stateDirectory()),
                link,
                shell,
                lease,
                variables);
    }

    public Machine machine() {
        return facts.machine();
    }

    /** Returns the route, pinned to the host key that the node presented. */
    public Route route() {
        return link.session().connection().route();
    }

    /** Whether a command can run without a new login. That is not so after a task has switched the machine off. */
    public boolean isConnected() {
        return link.session().connection().isOpen();
    }

    /** Whether the machine is cleaned before it serves another job. */
    public boolean isCleanedLater() {
        return lease.cleansMachines();
    }

    /** Whether the node has a kernel of its own, and Loligo can be root there. */
    public boolean hasKernelAccess() {
        return machine().kind() != Machine.Kind.SANDBOX
                && !probe().container()
                && probe().privilege() != Probe.Privilege.NONE;
    }

    /**
     * Runs the command as root if the login allows that. Loligo's own steps use this, since they must work without
     * sudo.
     */
    public Command asRootIfPossible(Command command) {
        return probe().privilege() == Probe.Privilege.NONE ? command : command.asRoot();
    }

    /** Runs one of Loligo's own steps, as root if possible. The step must read no input, and print only lines of text. */
    public String outputOfStep(Command step) throws InterruptedException {
        return shell.outputOfStep(withVariables(asRootIfPossible(step)));
    }

    /** Gives later commands the job's variables and secrets, until the returned action is run. */
    public Runnable setEnvironment(Map<String, String> env, Map<String, String> secrets) {
        variables.putAll(env);
        shell.setSecrets(secrets);
        return () -> {
            variables.keySet().removeAll(env.keySet());
            shell.setSecrets(Map.of());
        };
    }

    public void beforeEachReboot(Context.Work work) {
        beforeReboot.push(work);
    }

    @Override
    public String name() {
        return machine().name();
    }

    @Override
    public List<Role> roles() {
        return facts.roles();
    }

    @Override
    public String address() {
        return machine().address();
    }

    @Override
    public String ipAddress() throws InterruptedException {
        String known = ipAddress;
        if (known == null) {
            known = Node.super.ipAddress();
            ipAddress = known;
        }
        return known;
    }

    @Override
    public SshAddress ssh() {
        return machine().ssh();
    }

    @Override
    public List<String> volumes() {
        return facts.volumes();
    }

    @Override
    public String testDirectory() {
        return facts.testDirectory();
    }

    @Override
    public void run(Command command) throws InterruptedException {
        shell.run(withVariables(command));
    }

    @Override
    public void run(Command command, Listener listener) throws InterruptedException {
        shell.run(withVariables(command), listener);
    }

    @Override
    public String output(Command command) throws InterruptedException {
        return shell.output(withVariables(command));
    }

    @Override
    public void stream(Command command, OutputStream out) throws InterruptedException {
        shell.read(withVariables(command), in -> in.transferTo(out));
    }

    @Override
    public Result execute(Command command) throws InterruptedException {
        return shell.result(withVariables(command));
    }

    @Override
    public RunningCommand start(Command command, RunningCommand.Output stdout, RunningCommand.Output stderr)
            throws InterruptedException {
        return shell.start(withVariables(command), stdout, stderr);
    }

    /**
     * Forwards a port over SSH. If the server does not allow that, as on the local cloud, returns the port's direct
     * address.
     */
    @Override
    public InetSocketAddress forward(int port) throws IOException, InterruptedException {
        return link.live()
                .connection()
                .forward(ipAddress(), port)
                .orElseGet(() -> new InetSocketAddress(ssh().host(), port));
    }

    @Override
    public void reboot(Duration limit) throws InterruptedException {
        String bootId = probe().bootId();
        if (machine().kind() == Machine.Kind.SANDBOX || bootId.equals(ownBootId())) {
            throw new InfrastructureFailure(
                    name() + " runs on the same kernel as Loligo itself, so it is not rebooted.");
        }
        for (Context.Work work : beforeReboot) {
            work.run();
        }
        Connection old = link.session().connection();
        link.renewAfter(
                () -> {
                    run(REBOOT);
                    old.close();
                },
                limit,
                probe -> !probe.bootId().equals(bootId));
    }

    @Override
    public void reconnectAfter(Context.Work work) throws InterruptedException {
        link.renewAfter(work, link.timeout(), probe -> true);
    }

    @Override
    public void reconnect(Duration limit) throws InterruptedException {
        link.renewAfter(() -> {}, limit, probe -> true);
    }

    @Override
    public Runnable allowLostLink() {
        return link.allowLoss();
    }

    @Override
    public void markUnfit(String reason) {
        lease.markUnfit(machine(), reason);
    }

    @Override
    public boolean hasPowerControl() {
        return lease.power(machine()).isPresent();
    }

    @Override
    public void powerOff() throws InterruptedException {
        PowerSwitch power = power();
        if (isConnected()) {
            for (Context.Work work : beforeReboot) {
                work.run();
            }
        }
        link.closeAfter(() -> switchPower(power::off));
    }

    @Override
    public void powerOn() throws InterruptedException {
        switchPower(power()::on);
    }

    private PowerSwitch power() {
        return lease.power(machine())
                .orElseThrow(() -> new InputException("Loligo cannot switch the power of " + name()
                        + ". Run this job on OpenStack, or on the lab's libvirt guests."));
    }

    @Override
    public Optional<String> console() throws InterruptedException {
        try {
            return lease.console(machine());
        } catch (UnavailableException e) {
            throw new InfrastructureFailure(Words.cause(e), e);
        }
    }

    private static void switchPower(Context.Work request) throws InterruptedException {
        try {
            request.run();
        } catch (UnavailableException e) {
            throw new InfrastructureFailure(Words.cause(e), e);
        }
    }

    @Override
    public Map<String, String> variables() {
        return Map.copyOf(variables);
    }

    @Override
    public void export(String variable, String value) {
        variables.putAll(Command.script("").with(variable, value).variables());
    }

    @Override
    public void fetch(String directory, Path target, Consumer<String> skipped) throws InterruptedException {
        unpack(pack(directory, "."), target, skipped);
    }

    /** Fetches only these files, given by their paths below the directory. A file that is gone is left out. */
    public void fetchFiles(String directory, List<String> paths, Path target) throws InterruptedException {
        String list = paths.stream().map(path -> "./" + path + "\0").collect(Collectors.joining());
        unpack(pack(directory, "--ignore-failed-read --null -T -").reading(list), target, skipped -> {});
    }

    private static Command pack(String directory, String selection) {
        // GNU tar exits 1 if a file grew while it was read, as the log of a live daemon does.
        // Some systems default to the POSIX format, whose reader mangles names that are not UTF-8.
        return Command.script("TAR_OPTIONS=--format=gnu tar -C " + Command.quote(directory) + " -b 128 -cf - "
                + selection + " || [ $? = 1 ]");
    }

    private void unpack(Command pack, Path target, Consumer<String> skipped) throws InterruptedException {
        shell.read(
                withVariables(asRootIfPossible(pack)),
                tar -> Unpacker.unpack(tar, target, skipped, shell.redactorFor(target)));
    }

    private Probe probe() {
        return link.session().probe();
    }

    private static String ownBootId() {
        try {
            return Files.readString(Path.of("/proc/sys/kernel/random/boot_id")).strip();
        } catch (IOException e) {
            return "unknown";
        }
    }

    private Command withVariables(Command command) {
        Command result = command;
        for (Map.Entry<String, String> variable : variables.entrySet()) {
            result = command.variables().containsKey(variable.getKey())
                    ? result
                    : result.with(variable.getKey(), variable.getValue());
        }
        return result;
    }
}

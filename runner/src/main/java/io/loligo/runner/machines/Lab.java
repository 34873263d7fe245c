package io.loligo.runner.machines;

import com.google.common.net.InetAddresses;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.site.Site;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.SshAddress;
import io.loligo.provisioner.libvirt.Hypervisor;
import io.loligo.runner.Home;
import io.loligo.runner.remote.Access;
import io.loligo.runner.remote.AdminConnection;
import io.loligo.runner.remote.Targets;
import io.loligo.runner.remote.ssh.Credential;
import io.loligo.runner.remote.ssh.Identity;
import io.loligo.runner.remote.ssh.Login;
import io.loligo.runner.remote.ssh.Route;
import io.loligo.runner.remote.ssh.Ssh;
import io.loligo.runner.remote.ssh.UserSsh;
import io.loligo.runner.store.Host;
import io.loligo.runner.store.Hosts;
import io.loligo.runner.store.Store;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.Script;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** Looks up the lab's machines in the inventory, and logs in to them. */
public record Lab(Store store, Site site, Home home, Ssh ssh, UserSsh userSsh, Duration bootTimeout) {
    private static final Script SCRIPT = Script.of(Lab.class, "lab.sh");

    /** Finds a host by its name, short name or address, as written by a user or in a job's {@code targets}. */
    public static Optional<Host> lookUp(String written, List<Host> all) {
        String wanted = nameOf(written);
        List<Host> exact = all.stream()
                .filter(host -> host.name().equals(wanted)
                        || (host.hostKey().isPresent() && nameOf(host.target()).equals(wanted)))
                .toList();
        List<Host> byShortName = all.stream()
                .filter(host -> Targets.shortName(host.name()).equals(wanted))
                .toList();
        return exact.stream()
                .findFirst()
                .or(() -> byShortName.stream()
                        .filter(any -> byShortName.size() == 1)
                        .findFirst());
    }

    public static List<Host> find(List<String> names, Store store) {
        List<Host> all = store.hosts().all();
        InputException.throwIfAny(names.stream()
                .filter(name -> lookUp(name, all).isEmpty())
                .map(name -> "The inventory has no machine '" + name + "'. "
                        + (all.isEmpty()
                                ? "Add it with 'loligo inventory add'."
                                : Words.suggest(
                                        nameOf(name),
                                        all.stream().map(Host::name).toList())))
                .toList());
        return names.stream()
                .flatMap(name -> lookUp(name, all).stream())
                .distinct()
                .toList();
    }

    public static String nameOf(String written) {
        Login login = Login.parse(written);
        return login.port()
                .filter(port -> port != SshAddress.DEFAULT_PORT)
                .map(port -> (login.host().contains(":") ? "[" + login.host() + "]" : login.host()) + ":" + port)
                .orElse(login.host());
    }

    /** Returns a {@code Host} for a target that is not in the inventory. */
    public static Host stranger(String target, Optional<String> hostKey) {
        return new Host(
                nameOf(target),
                target,
                hostKey,
                new Host.Traits("", "", "", "", List.of()),
                true,
                "",
                Optional.empty(),
                Optional.empty());
    }

    /**
     * Returns the host as a job's target, with its route. A guest with a private address, as on libvirt's NAT network,
     * is reached through its hypervisor.
     */
    public Targets.Target reach(Host host) {
        Targets.Target found = Targets.resolve(host.target(), host.hostKey(), site, userSsh);
        Machine machine = found.machine();
        List<Credential> credentials = new ArrayList<>(found.route().credentials());
        if (host.slot().isPresent()) {
            credentials.add(0, ownKey());
        }
        Optional<Route> hypervisor = host.slot()
                .filter(any -> found.route().via().isEmpty()
                        && found.route().options().proxy().isEmpty()
                        && site.lab()
                                .downburst()
                                .flag("through_hypervisor")
                                .orElseGet(() -> isPrivate(machine.ssh().host())))
                .flatMap(slot -> Hypervisor.sshLogin(slot.hypervisor()))
                .map(userSsh::jump);
        return new Targets.Target(
                new Machine(
                        Hosts.machineId(host),
                        machine.name(),
                        machine.ssh(),
                        machine.address(),
                        host.traits().machineType(),
                        List.of(),
                        Machine.Kind.LOCKED),
                found.route().withCredentials(credentials).through(hypervisor));
    }

    private static boolean isPrivate(String host) {
        return InetAddresses.isInetAddress(host)
                && InetAddresses.forString(host).isSiteLocalAddress();
    }

    Identity ownKey() {
        try {
            return Identity.own(home.key());
        } catch (IOException e) {
            throw home.unusable(e);
        }
    }

    private AdminConnection connect(Host host, UnaryOperator<Route> change) throws InterruptedException {
        Targets.Target target = reach(host);
        return new AdminConnection(target.machine(), new Access(ssh, any -> change.apply(target.route()), bootTimeout));
    }

    /**
     * Logs in, and returns the host with its current system and host key. A changed key is accepted only with
     * {@code anyKey}.
     */
    public Host survey(Host host, boolean anyKey) throws InterruptedException {
        try (AdminConnection connection = connect(host, route -> anyKey ? route.withHostKeys(List.of()) : route)) {
            List<String> lines =
                    connection.output(SCRIPT.call("describe_system")).lines().toList();
            String[] facts = lines.get(lines.size() - 1).split("\\|", -1);
            return host.reached(
                    host.target(),
                    Optional.of(connection.hostKey()),
                    new Host.Traits(
                            host.traits().machineType(),
                            facts[0],
                            facts[1],
                            facts[2],
                            host.traits().labels()));
        }
    }

    /**
     * Removes what jobs left on the host, and returns one line per item. If a job holds the host, this also raises the
     * fence, so that no more commands can start under that lock.
     */
    @CanIgnoreReturnValue
    public List<String> clean(Host host, boolean reboot, boolean dryRun) throws InterruptedException {
        try (AdminConnection connection = connect(host, route -> route)) {
            String fence = host.servesAJob() ? Long.toString(host.fence() + 1) : "";
            List<String> done = new ArrayList<>(connection
                    .output(connection
                            .node()
                            .asRootIfPossible(
                                    SCRIPT.call("clean", site.testPath().orElse("cephtest"), fence, dryRun ? "dry" : "")
                                            .shownAs("nuke")))
                    .lines()
                    .toList());
            if (reboot && !dryRun) {
                connection.node().reboot(Node.REBOOT_TIME);
                done.add("rebooted");
            }
            return done;
        }
    }
}

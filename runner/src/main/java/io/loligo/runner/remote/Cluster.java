package io.loligo.runner.remote;

import io.loligo.facets.Words;
import io.loligo.facets.job.Role;
import io.loligo.provisioner.Lease;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.Event;
import io.loligo.runner.archive.JobArchive;
import io.loligo.runner.remote.ssh.WrongHostKey;
import io.loligo.runner.task.InfrastructureFailure;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** A job's nodes, connected. */
public final class Cluster implements AutoCloseable {
    private final Lease lease;
    private final Access access;
    private final JobArchive archive;
    private final Consumer<Event> events;
    private final List<Link> links;

    public Cluster(Lease lease, Access access, JobArchive archive, Consumer<Event> events) {
        this.lease = lease;
        this.access = access;
        this.archive = archive;
        this.events = events;
        this.links = lease.machines().stream()
                .map(machine -> new Link(machine, access, lease.adviceIfUnreachable(machine)))
                .toList();
    }

    /**
     * Connects, and returns when every machine has booted, sees its volumes and has passed the host key check.
     *
     * @param testPath replaces the default test directory
     * @param losses called on the network thread when a node is lost later
     */
    public List<RemoteNode> connect(
            List<List<Role>> roles, Optional<String> testPath, Consumer<UnavailableException> losses)
            throws InterruptedException {
        Concurrently.forEach(
                IntStream.range(0, links.size()).boxed().toList(),
                index -> enter(lease.machines().get(index), links.get(index)));
        List<NodeFacts> facts = facts(roles, testPath);
        List<RemoteNode> nodes = new ArrayList<>();
        for (NodeFacts node : facts) {
            Link link = links.get(nodes.size());
            Shell shell = new Shell(
                    node.machine().name(),
                    link,
                    archive.log(),
                    lease.fence(node.machine()).map(node::guard).orElse(""));
            link.onLoss(() -> losses.accept(shell.loss()));
            nodes.add(new RemoteNode(node, link, shell, lease, node.variables(facts)));
        }
        Map<String, String> hostKeys = new LinkedHashMap<>();
        Map<String, List<Role>> rolesByLogin = new LinkedHashMap<>();
        for (RemoteNode node : nodes) {
            hostKeys.put(
                    node.machine().ssh().toString(), node.route().hostKeys().get(0));
            rolesByLogin.put(node.machine().ssh().toString(), node.roles());
        }
        archive.saveTargets(
                hostKeys, rolesByLogin, nodes.stream().findFirst().map(node -> node.testDirectory() + "/archive"));
        return nodes;
    }

    /** Collects each node's facts. Targets that are one machine under two names get separate test directories. */
    private List<NodeFacts> facts(List<List<Role>> roles, Optional<String> testPath) {
        List<NodeFacts> facts = new ArrayList<>();
        Map<String, Integer> sharers = new HashMap<>();
        for (Machine machine : lease.machines()) {
            Probe probe = links.get(facts.size()).session().probe();
            String path = testPath.filter(any -> machine.kind() != Machine.Kind.SANDBOX)
                    .orElse("cephtest")
                    .replaceAll("^~/|(?<=.)/+$", "");
            int earlier = sharers.merge(probe.homeId(), 1, Integer::sum) - 1;

            facts.add(new NodeFacts(
                    machine,
                    roles.get(facts.size()),
                    probe.volumes(),
                    (path.startsWith("/") ? "" : probe.home() + "/") + path + (earlier == 0 ? "" : "." + earlier),
                    NodeFacts.stateDirectory(probe.home(), machine)));
        }
        return facts;
    }

    private void enter(Machine machine, Link link) throws InterruptedException {
        Optional<String> obstacle =
                link.open(machine.kind() == Machine.Kind.LOCKED ? access.shortTimeout() : access.timeout());
        if (obstacle.isPresent() && machine.kind().isPreexisting()) {
            throw new InfrastructureFailure("Cannot use the target " + machine.name() + ". " + obstacle.get());
        } else if (obstacle.isPresent()) {
            String console = lease.console(machine)
                    .map(log -> " Its console is in " + archive.saveConsole(machine.name(), log) + ".")
                    .orElse("");
            throw new InfrastructureFailure(
                    machine.name() + " was not ready after " + Words.duration(access.timeout()) + ". " + obstacle.get()
                            + " If it is only slow, raise --boot-timeout."
                            + console);
        }
        if (access.routes().apply(machine).trust().isOpen()) {
            verifyHostKey(machine, link);
        }
        events.accept(new Event.Reached(machine.id(), hostKey(link)));
    }

    private static String hostKey(Link link) {
        return link.session().connection().route().hostKeys().get(0);
    }

    /**
     * Checks the host key against the console. This has to follow the login, since the keys are printed only at the end
     * of the boot. No job data has been sent yet.
     */
    private void verifyHostKey(Machine machine, Link link) throws InterruptedException {
        String shown = hostKey(link);
        List<String> expectedKeys = lease.hostKeys(machine);
        if (expectedKeys.isEmpty()) {
            events.accept(new Event.Noted((machine.kind().isPreexisting()
                            ? "Neither the job nor known_hosts gives"
                            : "The cloud does not show")
                    + " the host key of " + machine.name() + ", so it was pinned on first use."));
        } else if (expectedKeys.contains(shown) || showsAnotherKeyNow(link, expectedKeys)) {
            archive.log()
                    .info(
                            "orchestra.run." + machine.name(),
                            lease.servedBefore(machine).isEmpty()
                                    ? "The host key matches the one on the console."
                                    : "The host key is the one from its first boot.");
        } else {
            throw new WrongHostKey(machine.ssh(), shown, "on its console");
        }
    }

    /** Logs in again, since the first boot may have replaced the host key just after the first login. */
    private static boolean showsAnotherKeyNow(Link link, List<String> expectedKeys) throws InterruptedException {
        try {
            return link.reopen(expectedKeys).isEmpty();
        } catch (WrongHostKey e) {
            return false;
        }
    }

    @Override
    public void close() {
        links.forEach(Link::close);
    }
}

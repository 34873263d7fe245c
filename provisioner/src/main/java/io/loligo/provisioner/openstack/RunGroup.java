package io.loligo.provisioner.openstack;

import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.RunMark;
import io.loligo.provisioner.SshAddress;
import io.loligo.provisioner.openstack.api.Allowance;
import io.loligo.provisioner.openstack.api.ApiException;
import io.loligo.provisioner.openstack.api.Labels;
import io.loligo.provisioner.openstack.api.Marks;
import io.loligo.provisioner.openstack.api.Neutron;
import io.loligo.provisioner.openstack.api.Nova;
import io.loligo.provisioner.openstack.api.Resource;
import io.loligo.provisioner.system.ProcessMark;
import io.loligo.provisioner.waiting.Background;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Stream;

/**
 * A run's security group, which allows SSH from outside and all traffic between members. Its description also holds the
 * run's heartbeat.
 */
final class RunGroup {
    static final Duration BEAT = Duration.ofSeconds(15);

    private final Cloud cloud;
    private final BootOptions options;
    private final Marks marks;
    private final ReentrantLock making = new ReentrantLock();
    private final Background heartbeat;
    private volatile Optional<String> id = Optional.empty();
    private boolean ready;

    RunGroup(Cloud cloud, BootOptions options, RunMark run) {
        this.cloud = cloud;
        this.options = options;
        this.marks = cloud.marks(run, Marks.ALL_JOBS);
        this.heartbeat = Background.every(BEAT, "run-heartbeat", this::beat);
    }

    /**
     * Creates the group if needed, and returns its id. Returns empty if the cloud or the network allows no security
     * group.
     */
    Optional<String> ensure(Neutron.Network network, Provisioner.Notices notices) throws InterruptedException {
        making.lockInterruptibly();
        try {
            if (!ready
                    && network.filtered()
                    && cloud.session.account().networks().securityGroups()
                    && cloud.neutron.hasSecurityGroups()
                    && Amounts.of(cloud.neutron.quota(), Allowance::total).get(Allowance.Of.SECURITY_GROUPS) > 0) {
                id = findOrCreate(notices);
                if (id.isPresent()) {
                    cloud.neutron.admitMembers(id.get());
                    for (String range : options.cloud().allowFrom()) {
                        cloud.neutron.admitPort(id.get(), SshAddress.DEFAULT_PORT, range);
                    }
                }
            }
            ready = true;
            return id;
        } finally {
            making.unlock();
        }
    }

    private Optional<String> findOrCreate(Provisioner.Notices notices) throws InterruptedException {
        Optional<String> existing = cloud.securityGroups.fresh().stream()
                .filter(group -> group.isMarked(marks::equals))
                .map(Resource::id)
                .findFirst();
        if (existing.isPresent()) {
            cloud.neutron.relabel(existing.get(), marks.labels().inUse());
            return existing;
        }
        try {
            return Optional.of(new IdempotentCreate<>(
                            cloud.securityGroups,
                            each -> each.isMarked(marks::equals),
                            () -> cloud.neutron.createSecurityGroup(
                                    cloud.namePrefix(marks.run()),
                                    marks.labels().inUse()))
                    .run());
        } catch (ApiException e) {
            if (e.status() != 403 || e.isOverQuota()) {
                throw e;
            }
            notices.note(
                    "The cloud lets this project make no security group, so the servers are in its default group. That group must admit SSH.");
            return Optional.empty();
        }
    }

    /** Writes the heartbeat, which tells a teardown on another host that this process is alive. */
    private void beat() throws InterruptedException {
        Optional<String> group = id;
        if (group.isPresent()) {
            cloud.neutron.relabel(group.get(), marks.labels().inUse());
        } else {
            beatOnAServer();
        }
    }

    private void beatOnAServer() throws InterruptedException {
        Optional<Nova.Server> server = cloud.servers.next().stream()
                .filter(each -> each.isMarked(of -> cloud.isOf(marks.run(), of))
                        && each.status().equals("ACTIVE")
                        && each.labels().get(Labels.KEPT).isEmpty())
                .findFirst();
        if (server.isPresent()) {
            cloud.nova.addLabels(server.get().id(), new Labels(Map.of()).inUse());
        }
    }

    void end() throws InterruptedException {
        heartbeat.stop();
        try {
            if (id.isPresent()) {
                cloud.neutron.relabel(id.get(), marks.labels());
            }
        } catch (ApiException e) {
            if (e.status() != 404) {
                throw e;
            }
        }
    }

    /** A server that another run is claiming has that run's marks already, but may still be in this run's group. */
    static boolean isUsed(Cloud cloud, RunMark run, Stream<Nova.Server> servers) {
        return servers.anyMatch(server -> server.isMarked(of -> cloud.isOf(run, of))
                || (server.isMarked(Marks::isReusable)
                        && server.securityGroups().contains(cloud.namePrefix(run))));
    }

    static void removeIfUnused(Cloud cloud, RunMark run) throws InterruptedException {
        if (!isUsed(cloud, run, cloud.servers.fresh().stream())) {
            Marks shared = cloud.marks(run, Marks.ALL_JOBS);
            new Sweep(
                            cloud,
                            group -> group.isMarked(shared::equals)
                                    && group.labels()
                                            .get(Labels.PROCESS)
                                            .filter(process -> ProcessMark.state(process) != ProcessMark.State.DEAD)
                                            .isEmpty(),
                            Amounts.NONE,
                            gone -> {})
                    .groups();
        }
    }
}

package io.loligo.provisioner.openstack;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loligo.facets.Words;
import io.loligo.facets.site.CloudSettings;
import io.loligo.provisioner.Availability;
import io.loligo.provisioner.Lease;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.MachineHistory;
import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.MachineShape;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.ReusableMachine;
import io.loligo.provisioner.ReusableMachines;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.openstack.api.Allowance;
import io.loligo.provisioner.openstack.api.Labels;
import io.loligo.provisioner.openstack.api.Marks;
import io.loligo.provisioner.openstack.api.Nova;
import io.loligo.provisioner.openstack.api.Resource;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.provisioner.waiting.Deadline;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The pool of servers that are reused from job to job, each with its own marks. A run that claims a server gives it the
 * run's marks and security group, so that every kind of clean-up treats it as that run's.
 */
final class ReusableServers implements ReusableMachines {
    private static final Duration OFFERS_STALE = Duration.ofSeconds(2);

    private final Cloud cloud;
    private final BootOptions options;
    private final Admission admission;
    private final Boots boots;
    private final Concurrently.Work<MachineRequest, Blueprint> blueprints;
    private final String preparation;
    private final Map<Object, List<MachineShape>> shapes = new ConcurrentHashMap<>();

    /**
     * Offers that could not be claimed, and how long to skip each. Otherwise a server locked by a dead process would be
     * retried for ever.
     */
    private final Map<Offer, Deadline> refused = new ConcurrentHashMap<>();

    private volatile Map<Offer, Nova.Server> listed = Map.of();
    private volatile Deadline stale = Deadline.after(Duration.ZERO);

    ReusableServers(
            Cloud cloud,
            BootOptions options,
            Admission admission,
            Boots boots,
            Concurrently.Work<MachineRequest, Blueprint> blueprints,
            String preparation) {
        this.cloud = cloud;
        this.options = options;
        this.admission = admission;
        this.boots = boots;
        this.blueprints = blueprints;
        this.preparation = preparation;
    }

    @Override
    public List<MachineShape> shapes(MachineRequest request) throws InterruptedException {
        Object kind = request.kind();
        List<MachineShape> known = shapes.get(kind);
        if (known == null) {
            Blueprint blueprint = blueprints.apply(request);
            known = blueprint.nodes().stream()
                    .map(node -> shape(blueprint, node))
                    .toList();
            shapes.put(kind, known);
        }
        return known;
    }

    /** Computes a node's shape. The login and its key are covered by the user data. */
    private MachineShape shape(Blueprint blueprint, Blueprint.Node node) {
        CloudSettings settings = options.cloud();
        String setup = List.of(
                        blueprint.image().id(),
                        blueprint.placement().network().id(),
                        blueprint.placement().floatingNetwork(),
                        blueprint.userData(),
                        options.login().keyName(),
                        settings.ipv6(),
                        settings.flavors(),
                        settings.zone(),
                        settings.volumeType(),
                        settings.configDrive(),
                        node.bootVolume(),
                        node.volumeCount(),
                        node.volumeCount() == 0 ? 0 : node.volumeSize(),
                        preparation)
                .toString();
        return new MachineShape(
                UUID.nameUUIDFromBytes(setup.getBytes(UTF_8)).toString(),
                node.flavor().cpus(),
                node.flavor().ram(),
                node.flavor().disk());
    }

    @Override
    public Booking book(MachineRequest request, boolean mayEvict, Provisioner.Notices notices)
            throws InterruptedException {
        Admission.Claim claim = admission.new Claim(request, blueprints.apply(request), cloud.marks(request));
        Optional<Availability.Shortage> shortage = admission.admit(claim, mayEvict, notices);
        return shortage.isPresent() ? new Refused(shortage.get()) : new Promise(claim);
    }

    private final class Promise implements Booked {
        private final Admission.Claim claim;
        private final AtomicBoolean used = new AtomicBoolean();

        Promise(Admission.Claim claim) {
            this.claim = claim;
        }

        @Override
        public Optional<List<ReusableMachine>> boot(Provisioner.Progress progress) throws InterruptedException {
            used.set(true);
            try {
                return Optional.of(boots.boot(claim.perMachine(), claim.blueprint.toString(), progress).stream()
                        .<ReusableMachine>map(lease -> new Server(
                                lease,
                                shape(
                                        claim.blueprint,
                                        lease.claim().blueprint.nodes().get(0))))
                        .toList());
            } catch (UnavailableException e) {
                progress.waiting("quota: " + Boots.fullQuota(e, claim.needs));
                admission.evictOne(progress);
                return Optional.empty();
            }
        }

        @Override
        public void cancel() {
            if (!used.getAndSet(true)) {
                claim.release(false);
            }
        }
    }

    @Override
    public List<Offer> offers() throws InterruptedException {
        if (stale.passed()) {
            stale = Deadline.after(OFFERS_STALE);
            Map<Offer, Nova.Server> found = new LinkedHashMap<>();
            ownServers().forEach(server -> ReuseLabels.offerOf(server).ifPresent(offer -> found.put(offer, server)));
            listed = found;
            refused.values().removeIf(Deadline::passed);
        }
        return listed.keySet().stream()
                .filter(offer -> !admission.setAside.contains(offer.machineId()) && !refused.containsKey(offer))
                .toList();
    }

    @Override
    public Optional<Machine> machineOf(Offer offer) {
        return Optional.ofNullable(listed.get(offer))
                .map(server -> ReuseLabels.machineOf(server, options.login().user(), 0));
    }

    private Stream<Nova.Server> ownServers() throws InterruptedException {
        return cloud.servers.fresh().stream()
                .filter(server -> server.isMarked(marks -> cloud.isOurs(marks) && marks.isReusable()));
    }

    @Override
    public boolean setAside(Offer offer) {
        return admission.setAside.add(offer.machineId());
    }

    @Override
    public void putBack(Offer offer) {
        admission.setAside.remove(offer.machineId());
    }

    @Override
    public Optional<ReusableMachine> claim(Offer offer, MachineRequest request, int node, Provisioner.Notices notices)
            throws InterruptedException {
        Blueprint whole = blueprints.apply(request);
        Blueprint.Node wanted = whole.nodes().get(node);
        MachineShape has = offer.shape();
        Blueprint blueprint = whole.withOnly(new Blueprint.Node(
                new Nova.Flavor("", "", has.cpus(), has.ram(), has.disk()),
                wanted.bootVolume(),
                wanted.volumeCount(),
                wanted.volumeSize()));
        Optional<ReusableMachine> claimed = cloud.locks.whileLocked(offer.machineId(), () -> {
            Optional<Nova.Server> server = cloud.nova
                    .server(offer.machineId())
                    .filter(now -> ReuseLabels.offerOf(now).equals(Optional.of(offer)));
            return server.isEmpty()
                    ? Optional.empty()
                    : Optional.of(new Server(takeOver(server.get(), request, blueprint, notices), has));
        });
        unlist(offer);
        if (claimed.isEmpty()) {
            refused.put(offer, Deadline.after(Duration.ofMinutes(1)));
        }
        return claimed;
    }

    /** Synchronized, because a job claims its machines in parallel. */
    private synchronized void unlist(Offer offer) {
        Map<Offer, Nova.Server> others = new LinkedHashMap<>(listed);
        others.remove(offer);
        listed = others;
    }

    /**
     * Moves the server to this run. The server's own labels change first, so that other processes at once see it as in
     * use.
     */
    private OpenStackLease takeOver(
            Nova.Server server, MachineRequest request, Blueprint blueprint, Provisioner.Notices notices)
            throws InterruptedException {
        Marks earlier = server.marks().orElseThrow();
        Admission.Claim claim = admission.new Claim(request, blueprint, cloud.marks(request.run(), earlier.job()));
        Machine machine = ReuseLabels.machineOf(
                server, options.login().user(), blueprint.nodes().get(0).volumeSize());
        // The group is made first, because any later failure deletes the machine.
        Optional<String> group = boots.group(request.run(), blueprint, notices);
        claim.holdExisting();
        boolean changesRun = !earlier.equals(claim.marks);
        try {
            return boots.undoneOnFailure(List.of(claim), () -> {
                cloud.nova.replaceLabels(
                        server.id(), options.expiring(claim.marks.labels().inUse()));
                if (changesRun) {
                    Concurrently.run(
                            () -> markVolumes(claim), () -> markAddress(claim), () -> joinGroup(server, group));
                }
                return new OpenStackLease(cloud, options, claim, List.of(machine));
            });
        } finally {
            if (changesRun) {
                boots.removeGroupOf(earlier.run());
            }
        }
    }

    private void markVolumes(Admission.Claim claim) throws InterruptedException {
        if (claim.needs.get(Allowance.Of.VOLUMES) > 0) {
            Concurrently.forEach(
                    partsOf(claim, cloud.volumes.fresh()),
                    volume -> cloud.cinder.replaceLabels(
                            volume.id(), options.expiring(claim.marks.labels().inUse())));
        }
    }

    private void markAddress(Admission.Claim claim) throws InterruptedException {
        if (claim.needs.get(Allowance.Of.FLOATING_IPS) > 0) {
            Concurrently.forEach(
                    partsOf(claim, cloud.floatingIps.fresh()), ip -> cloud.neutron.relabel(ip, claim.marks.labels()));
        }
    }

    private <R extends Resource> List<R> partsOf(Admission.Claim claim, List<R> all) {
        return all.stream()
                .filter(each -> each.isMarked(
                        marks -> cloud.isOurs(marks) && marks.job().equals(claim.marks.job())))
                .toList();
    }

    private void joinGroup(Nova.Server server, Optional<String> group) throws InterruptedException {
        if (group.isPresent()) {
            for (String port : cloud.neutron.portsOf(server.id())) {
                cloud.neutron.moveToGroup(port, group.get());
            }
        }
    }

    @Override
    public void removeExpired(Provisioner.Notices notices) throws InterruptedException {
        Set<Marks> expired = ownServers()
                .filter(server -> ReuseLabels.isIdle(server) && ReuseLabels.hasExpired(server))
                .flatMap(server -> server.marks().stream())
                .collect(Collectors.toSet());
        Set<Marks> locked = expired.isEmpty() ? expired : cloud.locks.lockForDeleting(expired::contains);
        admission.remove(
                locked,
                "Deleted " + Words.count(locked.size(), "machine") + " that no job took within the idle time.",
                notices);
    }

    private final class Server implements ReusableMachine {
        private final OpenStackLease lease;
        private final MachineShape shape;

        Server(OpenStackLease lease, MachineShape shape) {
            this.lease = lease;
            this.shape = shape;
        }

        @Override
        public Lease lease() {
            return lease;
        }

        @Override
        public MachineShape shape() {
            return shape;
        }

        @Override
        public void offer(MachineHistory history, Optional<Instant> until) throws InterruptedException {
            Labels labels = ReuseLabels.of(machine(), shape, history, true);
            lease.keepAs(until.map(end -> labels.with(Labels.EXPIRES, end)).orElseGet(() -> options.expiring(labels)));
            stale = Deadline.after(Duration.ZERO);
        }

        @Override
        public void keep(MachineHistory history) throws InterruptedException {
            lease.keepAs(options.expiring(ReuseLabels.of(machine(), shape, history, false)));
        }
    }
}

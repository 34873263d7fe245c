package io.loligo.provisioner.openstack;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import io.loligo.facets.InputException;
import io.loligo.facets.Limits;
import io.loligo.facets.Words;
import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.ObjectStore;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.RunMark;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.openstack.api.Allowance;
import io.loligo.provisioner.openstack.api.Cinder;
import io.loligo.provisioner.openstack.api.Glance;
import io.loligo.provisioner.openstack.api.Labels;
import io.loligo.provisioner.openstack.api.Marks;
import io.loligo.provisioner.openstack.api.Neutron;
import io.loligo.provisioner.openstack.api.Nova;
import io.loligo.provisioner.openstack.api.Resource;
import io.loligo.provisioner.openstack.api.Session;
import io.loligo.provisioner.openstack.api.Swift;
import io.loligo.provisioner.openstack.login.CloudAccount;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.provisioner.waiting.SharedPoll;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** One cluster of one owner in an OpenStack project. Several of these can share a project without touching each other. */
public final class Cloud {
    /** A request that was on its way when its process died may take effect after the first look. */
    private static final int MOST_PASSES = 5;

    final Nova nova;
    final Cinder cinder;
    final Neutron neutron;
    final Glance glance;
    final SharedPoll<Nova.Server> servers;
    final SharedPoll<Cinder.Volume> volumes;
    final SharedPoll<Neutron.SecurityGroup> securityGroups;
    final SharedPoll<Neutron.FloatingIp> floatingIps;
    final SharedPoll<Glance.Image> images;
    final ServerList serverList;
    final SpareAddresses spareAddresses;
    final ServerLocks locks = new ServerLocks(this);
    final Session session;
    private final String owner;
    private final String cluster;

    /** The owner defaults to the cloud's name for the user, so that a teardown from any machine means the same one. */
    public Cloud(CloudAccount account, String cluster, Optional<String> owner) throws InterruptedException {
        this(checked(cluster), owner, new Session(account));
    }

    private Cloud(String cluster, Optional<String> owner, Session session) throws InterruptedException {
        this.session = session;
        this.owner = owner.orElse(session.user());
        this.cluster = cluster;
        this.nova = new Nova(session);
        this.cinder = new Cinder(session);
        this.neutron = new Neutron(session);
        this.glance = new Glance(session);
        this.serverList = new ServerList(nova, this::isOurs);
        this.servers = new SharedPoll<>(serverList::read);
        this.volumes = new SharedPoll<>(cinder::volumes);
        this.securityGroups = new SharedPoll<>(neutron::securityGroups);
        this.floatingIps = new SharedPoll<>(neutron::floatingIps);
        this.images = new SharedPoll<>(glance::ownImages);
        this.spareAddresses = new SpareAddresses(neutron, floatingIps);
    }

    /** What the user should know about the login. */
    public List<String> warnings() {
        return session.warnings();
    }

    /** Throws if a part of the cloud is down, so that an empty list would prove nothing. */
    public void requireAllServersVisible() throws InterruptedException {
        long hidden = nova.serversInUnreachableCells();
        if (hidden > 0) {
            throw new UnavailableException("A part of the cloud does not answer, and " + Words.count(hidden, "server")
                    + " of the project cannot be looked at. Some may be Loligo's. Run --teardown again later.");
        }
    }

    private static String checked(String cluster) {
        if (!cluster.matches("[A-Za-z0-9][A-Za-z0-9._-]{0,31}")) {
            throw new InputException("The cluster name '" + cluster
                    + "' cannot be part of a host name. Give it up to 32 letters, digits and dashes.");
        }
        return cluster;
    }

    /** Equal wherever one teardown would delete the same resources. */
    public String scope() {
        return cluster() + " in " + project();
    }

    /** Equal for all logins that see the same resources. */
    String project() {
        return session.identity();
    }

    /** For a message. */
    public String cluster() {
        return "cluster '" + cluster + "' of '" + owner + "'";
    }

    public Provisioner provisioner(BootOptions options) {
        return new OpenStackProvisioner(this, options);
    }

    public boolean hasVolumes() {
        return cinder.isOffered();
    }

    public Optional<ObjectStore> objectStore() {
        return Swift.of(session);
    }

    public Inventory inventory() throws InterruptedException {
        return new Inventory(this);
    }

    /** Deletes what this cluster has of some jobs, and reports each resource once it is seen to be gone. */
    public void tearDown(Predicate<Marks> wanted, Consumer<Resource> gone) throws InterruptedException {
        // A machine that another run claims meanwhile gets that run's marks, and so is no longer wanted.
        locks.lockForDeleting(wanted.and(this::isOurs));
        int passes = 0;
        do {
            if (passes++ == MOST_PASSES) {
                throw new UnavailableException("New resources keep appearing in the " + cluster()
                        + ". Stop the run that makes them, and try again.");
            }
            Sweep sweep = new Sweep(this, wanted.and(this::isOurs), gone);
            sweep.run();
            sweep.groups();
            sweep.images();
        } while (!inventory().of(wanted).isEmpty());
    }

    /**
     * Deletes what a lost worker has left in the project, other than kept machines. No other worker has its id, so this looks
     * in every cluster and under every owner.
     */
    void removeLeftoversOf(String worker, Provisioner.Notices notices) throws InterruptedException {
        Predicate<Marks> its = marks -> marks.run().worker().equals(worker);
        for (List<String> place : Inventory.everyMarkIn(this).stream()
                .filter(its)
                .map(marks -> List.of(marks.cluster(), marks.owner()))
                .distinct()
                .toList()) {
            Cloud theirs = new Cloud(place.get(0), Optional.of(place.get(1)), session);
            Inventory inventory = theirs.inventory();
            Set<Marks> kept = inventory.keptJobs();
            Set<RunMark> stillUsed = kept.stream().map(Marks::run).collect(toSet());
            theirs.remove(
                    inventory,
                    its.and(job ->
                            job.job().equals(Marks.ALL_JOBS) ? !stillUsed.contains(job.run()) : !kept.contains(job)),
                    "what a lost worker had left",
                    notices);
        }
    }

    /** As {@link #tearDown}, with one notice of all that went. It makes no request if the inventory has none of the jobs. */
    void remove(Inventory inventory, Predicate<Marks> jobs, String what, Provisioner.Notices notices)
            throws InterruptedException {
        if (!inventory.of(jobs).isEmpty()) {
            List<Resource> gone = new ArrayList<>();
            tearDown(jobs, gone::add);
            notices.evicted(
                    gone.stream().map(Resource::id).toList(),
                    "Deleted " + what + ": "
                            + gone.stream()
                                    .map(resource -> resource.kind() + " " + resource.name())
                                    .collect(joining(", "))
                            + ".");
        }
    }

    /** Whether a mark that was found in the cloud is that of a run with this name. */
    public boolean isNamed(RunMark found, String name) {
        return found.equals(shortened(new RunMark(name, found.id(), found.worker())));
    }

    /** The servers that Loligo made here for other clusters or owners. */
    public List<Marks> neighbours() throws InterruptedException {
        return servers.fresh().stream()
                .flatMap(server -> server.marks().stream())
                .filter(marks -> !isOurs(marks))
                .toList();
    }

    Map<Allowance.Of, Allowance> quota() throws InterruptedException {
        return quota(Optional.empty(), Optional.empty());
    }

    /** For volumes of this type, and floating addresses of this network. */
    Map<Allowance.Of, Allowance> quota(Optional<String> volumeType, Optional<String> floatingNetwork)
            throws InterruptedException {

        Map<Allowance.Of, Allowance> quota = new EnumMap<>(Allowance.Of.class);
        Concurrently.<Map<Allowance.Of, Allowance>>all(
                        List.of(nova::quota, () -> cinder.quotaOf(volumeType), neutron::quota))
                .forEach(quota::putAll);
        Allowance addresses = quota.get(Allowance.Of.FLOATING_IPS);
        if (addresses != null && floatingNetwork.isPresent()) {
            quota.put(Allowance.Of.FLOATING_IPS, spareAddresses.addedTo(addresses, floatingNetwork.get()));
        }
        return quota;
    }

    boolean isOurs(Marks marks) {
        return marks.owner().equals(owner) && marks.cluster().equals(cluster);
    }

    boolean isOf(RunMark run, Marks marks) {
        return isOurs(marks) && marks.run().equals(shortened(run));
    }

    Marks marks(RunMark run, String job) {
        return new Marks(owner, cluster, shortened(run), job);
    }

    /** All marks must fit in one description. A name that is too long for that ends in a digest of the whole name. */
    private RunMark shortened(RunMark run) {
        RunMark mark = run;
        int kept = run.name().length();
        while (kept > 0 && !(run.id() + run.worker()).isEmpty() && !fitsInDescription(mark)) {
            kept = run.name().offsetByCodePoints(kept, -1);
            mark = new RunMark(run.name().substring(0, kept) + "~" + digest(run.name()), run.id(), run.worker());
        }
        return mark;
    }

    private boolean fitsInDescription(RunMark run) {
        String longestJob = Integer.toString(Limits.JOBS_PER_RUN);
        return new Marks(owner, cluster, run, longestJob)
                                .labels()
                                .asDescription()
                                .length()
                        + Labels.IN_USE_LENGTH
                <= Labels.LONGEST;
    }

    Marks marks(MachineRequest request) {
        return marks(request.run(), Integer.toString(request.job()));
    }

    /** What the names of a run's resources start with: short, and valid as a host name. */
    String namePrefix(RunMark run) {
        return cluster.toLowerCase(Locale.ROOT).replaceAll("[._]", "-") + "-"
                + digest(shortened(run).name() + run.id() + run.worker());
    }

    private static String digest(String text) {
        return UUID.nameUUIDFromBytes(text.getBytes(UTF_8)).toString().substring(0, 5);
    }
}

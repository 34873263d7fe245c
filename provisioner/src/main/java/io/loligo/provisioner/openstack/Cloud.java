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

/** One owner's cluster in an OpenStack project. Several clusters can share a project without affecting each other. */
public final class Cloud {
    /**
     * A teardown takes several passes, because a dead process's last create request may take effect after the first.
     */
    private static final int MAX_PASSES = 5;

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

    /**
     * Logs in to the cloud. The owner defaults to the cloud user's name, so that a teardown from any host finds the
     * same resources.
     */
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

    /** Returns warnings about the login, to show to the user. */
    public List<String> warnings() {
        return session.warnings();
    }

    /**
     * Throws if part of the cloud is down, since an empty server list would then not prove that all servers are gone.
     */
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

    /** Returns an identifier that is equal wherever a teardown would delete the same resources. */
    public String scope() {
        return cluster() + " in " + project();
    }

    /** Returns an identifier that is equal for all logins that see the same resources. */
    String project() {
        return session.identity();
    }

    /** Describes the cluster and its owner, for use in messages. */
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

    /** Deletes this cluster's resources whose marks match, and reports each once it is confirmed to be gone. */
    public void tearDown(Predicate<Marks> wanted, Consumer<Resource> gone) throws InterruptedException {
        // A machine that another run claims in the meantime gets that run's marks, and so no longer matches.
        locks.lockForDeleting(wanted.and(this::isOurs));
        int passes = 0;
        do {
            if (passes++ == MAX_PASSES) {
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
     * Deletes what a lost worker left in the project, except for kept machines. Worker ids are unique, so this searches
     * every cluster and owner.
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

    /**
     * Like {@link #tearDown}, but sends one notice for everything deleted. Makes no request if nothing in the inventory
     * matches.
     */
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

    /**
     * Whether a mark read from the cloud belongs to a run with this name. The name in the mark may have been shortened.
     */
    public boolean isNamed(RunMark found, String name) {
        return found.equals(shortened(new RunMark(name, found.id(), found.worker())));
    }

    /** Returns the marks of the servers that Loligo created in this project for other clusters or owners. */
    public List<Marks> neighbours() throws InterruptedException {
        return servers.fresh().stream()
                .flatMap(server -> server.marks().stream())
                .filter(marks -> !isOurs(marks))
                .toList();
    }

    Map<Allowance.Of, Allowance> quota() throws InterruptedException {
        return quota(Optional.empty(), Optional.empty());
    }

    /** Returns the quotas, taking into account the volume type and the network of the floating addresses. */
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

    /**
     * Shortens the run's name until all marks fit in one description field. A shortened name ends in a digest of the
     * full name.
     */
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

    /** Returns the prefix for the names of a run's resources. It is short, and valid as a host name. */
    String namePrefix(RunMark run) {
        return cluster.toLowerCase(Locale.ROOT).replaceAll("[._]", "-") + "-"
                + digest(shortened(run).name() + run.id() + run.worker());
    }

    private static String digest(String text) {
        return UUID.nameUUIDFromBytes(text.getBytes(UTF_8)).toString().substring(0, 5);
    }
}

package io.loligo.provisioner.openstack;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loligo.facets.InputException;
import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.ObjectStore;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.openstack.api.Allowance;
import io.loligo.provisioner.openstack.api.Cinder;
import io.loligo.provisioner.openstack.api.Glance;
import io.loligo.provisioner.openstack.api.Marks;
import io.loligo.provisioner.openstack.api.Neutron;
import io.loligo.provisioner.openstack.api.Nova;
import io.loligo.provisioner.openstack.api.Resource;
import io.loligo.provisioner.openstack.api.Session;
import io.loligo.provisioner.openstack.api.Swift;
import io.loligo.provisioner.openstack.login.CloudAccount;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.provisioner.waiting.SharedPoll;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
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
    final Session session;
    private final String owner;
    private final String cluster;

    /** The owner defaults to the cloud's name for the user, so that a teardown from any machine means the same one. */
    public Cloud(CloudAccount account, String cluster, Optional<String> owner) throws InterruptedException {
        if (!cluster.matches("[A-Za-z0-9][A-Za-z0-9._-]{0,31}")) {
            throw new InputException("The cluster name '" + cluster
                    + "' cannot be part of a host name. Give it up to 32 letters, digits and dashes.");
        }
        this.session = new Session(account);
        this.owner = owner.orElse(session.user());
        this.cluster = cluster;
        this.nova = new Nova(session);
        this.cinder = new Cinder(session);
        this.neutron = new Neutron(session);
        this.glance = new Glance(session);
        this.servers = new SharedPoll<>(nova::servers);
        this.volumes = new SharedPoll<>(cinder::volumes);
        this.securityGroups = new SharedPoll<>(neutron::securityGroups);
        this.floatingIps = new SharedPoll<>(neutron::floatingIps);
        this.images = new SharedPoll<>(glance::ownImages);
    }

    /** Equal wherever one teardown would delete the same resources. */
    public String scope() {
        return cluster() + " in " + session.identity();
    }

    /** For a message. */
    public String cluster() {
        return "cluster '" + cluster + "' of '" + owner + "'";
    }

    public Provisioner provisioner(BootOptions options) {
        return new OpenStackProvisioner(this, options);
    }

    public Optional<ObjectStore> objectStore() {
        return Swift.of(session);
    }

    public Inventory inventory() throws InterruptedException {
        return new Inventory(this);
    }

    /** Deletes what this cluster has of some jobs, and reports each resource once it is seen to be gone. */
    public void tearDown(Predicate<Marks> wanted, Consumer<Resource> gone) throws InterruptedException {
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

    /** The servers that Loligo made here for other clusters or owners. */
    public List<Marks> neighbours() throws InterruptedException {
        return servers.fresh().stream()
                .flatMap(server -> server.marks().stream())
                .filter(marks -> !isOurs(marks))
                .toList();
    }

    Map<Allowance.Of, Allowance> quota() throws InterruptedException {

        Map<Allowance.Of, Allowance> quota = new EnumMap<>(Allowance.Of.class);
        Concurrently.<Map<Allowance.Of, Allowance>>all(List.of(nova::quota, cinder::quota, neutron::quota))
                .forEach(quota::putAll);
        return quota;
    }

    boolean isOurs(Marks marks) {
        return marks.owner().equals(owner) && marks.cluster().equals(cluster);
    }

    boolean isOf(String run, Marks marks) {
        return isOurs(marks) && marks.run().equals(run);
    }

    Marks marks(String run, String job) {
        return new Marks(owner, cluster, run, job);
    }

    Marks marks(MachineRequest request) {
        return marks(request.run(), Integer.toString(request.job()));
    }

    /** What the names of a run's resources start with: short, and valid as a host name. */
    String namePrefix(String run) {
        return cluster.toLowerCase(Locale.ROOT).replaceAll("[._]", "-") + "-"
                + UUID.nameUUIDFromBytes(run.getBytes(UTF_8)).toString().substring(0, 5);
    }
}

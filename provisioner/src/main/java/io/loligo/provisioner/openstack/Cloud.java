package io.loligo.provisioner.openstack;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loligo.facets.InputException;
import io.loligo.provisioner.ObjectStore;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.openstack.api.Cinder;
import io.loligo.provisioner.openstack.api.Glance;
import io.loligo.provisioner.openstack.api.Marks;
import io.loligo.provisioner.openstack.api.Neutron;
import io.loligo.provisioner.openstack.api.Nova;
import io.loligo.provisioner.openstack.api.Resource;
import io.loligo.provisioner.openstack.api.Session;
import io.loligo.provisioner.openstack.api.Swift;
import io.loligo.provisioner.openstack.login.CloudAccount;
import io.loligo.provisioner.waiting.SharedPoll;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;

/** One cluster of one owner in an OpenStack project. Several of these can share a project without touching each other. */
public final class Cloud {
    final Nova nova;
    final Cinder cinder;
    final Neutron neutron;
    final Glance glance;
    final SharedPoll<List<Nova.Server>> servers;
    final SharedPoll<List<Cinder.Volume>> volumes;
    final SharedPoll<List<Neutron.SecurityGroup>> securityGroups;

    private final Session session;
    private final String owner;
    private final String cluster;

    /** The owner defaults to the cloud's name for the user, so that a teardown from any machine means the same one. */
    public Cloud(CloudAccount account, String cluster, Optional<String> owner) throws InterruptedException {
        if (!cluster.matches("[A-Za-z0-9][A-Za-z0-9._-]{0,31}")) {
            throw new InputException("The cluster name '" + cluster
                    + "' cannot be part of a host name. Give --name up to 32 letters, digits and dashes.");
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

    /** Deletes all that this cluster has, and reports each resource once it is seen to be gone. */
    public void tearDown(Consumer<Resource> gone) throws InterruptedException {
        new Sweep(this, this::isOurs, gone).run();
    }

    /** The servers that Loligo made here for other clusters or owners. */
    public List<Marks> neighbours() throws InterruptedException {
        return servers.fresh().stream()
                .flatMap(server -> server.marks().stream())
                .filter(marks -> !isOurs(marks))
                .toList();
    }

    boolean isOurs(Marks marks) {
        return marks.owner().equals(owner) && marks.cluster().equals(cluster);
    }

    Marks marks(String run, String job) {
        return new Marks(owner, cluster, run, job);
    }

    /** What the names of a run's resources start with: short, and valid as a host name. */
    String namePrefix(String run) {
        return cluster.toLowerCase(Locale.ROOT).replaceAll("[._]", "-") + "-"
                + UUID.nameUUIDFromBytes(run.getBytes(UTF_8)).toString().substring(0, 5);
    }
}

package io.loligo.provisioner.openstack;

import static java.util.Objects.requireNonNull;

import io.loligo.provisioner.Machine;
import io.loligo.provisioner.Sandbox;
import io.loligo.provisioner.SshAddress;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.openstack.api.Allowance;
import io.loligo.provisioner.openstack.api.ApiException;
import io.loligo.provisioner.openstack.api.Neutron;
import io.loligo.provisioner.openstack.api.Nova;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.provisioner.waiting.Deadline;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Boots one job's machines. Volumes are created while their servers boot, and a server or volume that fails is
 * replaced.
 */
final class Boot {
    /** States that a new server will not leave by itself, and that therefore mean a failed boot. */
    private static final Set<String> STOPPED =
            Set.of("SHUTOFF", "PAUSED", "SUSPENDED", "SHELVED", "SHELVED_OFFLOADED", "SOFT_DELETED");

    private final JobResources job;
    private final JobVolumes volumes;
    private final Cloud cloud;
    private final BootOptions options;
    private final Blueprint blueprint;
    private final Pace pace;
    private final Optional<String> group;

    Boot(JobResources job, Pace pace, Optional<String> securityGroup) {
        this.job = job;
        this.volumes = new JobVolumes(job);
        this.cloud = job.cloud;
        this.options = job.options;
        this.blueprint = job.claim.blueprint;
        this.pace = pace;
        this.group = securityGroup;
    }

    /** Returns when every server is active and has its volumes. */
    List<Machine> run() throws InterruptedException {
        List<Machine> machines = Concurrently.map(
                IntStream.range(0, blueprint.nodes().size()).boxed().toList(), this::machine);
        job.removeTwins();
        return machines;
    }

    private Machine machine(int index) throws InterruptedException {
        Blueprint.Node node = blueprint.nodes().get(index);
        int attempt = job.claim.request.attempt();
        String name = cloud.namePrefix(job.marks.run()) + "-" + job.marks.job() + (attempt == 1 ? "" : "r" + attempt)
                + "-" + index;
        AtomicReference<Nova.Server> booted = new AtomicReference<>();
        List<String> volumeIds = Concurrently.map(
                IntStream.rangeClosed(0, node.volumeCount()).boxed().toList(), number -> {
                    if (number < node.volumeCount()) {
                        return job.stage(
                                "volume",
                                () -> volumes.create(name + "-" + number, node.volumeSize(), Optional.empty()));
                    }
                    booted.set(job.stage("server", () -> server(name, node)));
                    return "";
                });
        Nova.Server server = requireNonNull(booted.get());
        String address = job.stage("address", () -> ownAddress(server));
        String entrance = blueprint.placement().floatingNetwork().isPresent() && !address.contains(":")
                ? job.stage("address", () -> floatingAddress(server, address))
                : address;
        List<String> disks = new ArrayList<>();
        // Attach one at a time, so that the guest's vdb, vdc and so on are in the same order every time.
        for (String id : volumeIds.subList(0, node.volumeCount())) {
            String attached =
                    job.stage("attach", () -> volumes.attach(server, id, name + "-" + disks.size(), node.volumeSize()));
            disks.add(attached);
        }
        return describe(
                server,
                new SshAddress(options.login().user(), entrance, SshAddress.DEFAULT_PORT),
                address,
                node.flavor().name(),
                disks,
                node.volumeSize());
    }

    /**
     * Builds the {@link Machine} for a server. An instance of the local cloud has its own SSH port and directory, which
     * are read from its labels.
     */
    static Machine describe(
            Nova.Server server,
            SshAddress entrance,
            String address,
            String flavor,
            List<String> volumeIds,
            int volumeSize) {
        Optional<String> sandbox = server.labels().get(Sandbox.DIRECTORY);
        int port = server.labels().get(Sandbox.SSH_PORT).map(Integer::valueOf).orElse(entrance.port());
        return new Machine(
                server.id(),
                server.name(),
                new SshAddress(entrance.user(), entrance.host(), port),
                address,
                flavor,
                volumeIds.stream()
                        .map(id -> new Machine.Disk(sandbox.orElse("") + "/dev/disk/by-id", id, volumeSize))
                        .toList(),
                sandbox.isPresent() ? Machine.Kind.SANDBOX : Machine.Kind.CREATED);
    }

    private Nova.Server server(String name, Blueprint.Node node) throws InterruptedException {
        for (int attempt = 1; ; attempt++) {
            Optional<String> disk = node.bootVolume() == 0
                    ? Optional.empty()
                    : Optional.of(volumes.create(
                            name + "-root",
                            node.bootVolume(),
                            Optional.of(blueprint.image().id())));
            Nova.Server server = pace.boot(() -> job.await(
                    cloud.servers,
                    request(name, node, disk),
                    each -> isUp(each) || hasFailed(each),
                    Deadline.after(options.timeout()),
                    "Server " + name));
            if (isUp(server)) {
                return server;
            }
            cloud.nova
                    .console(server.id())
                    .filter(log -> !log.isBlank())
                    .ifPresent(log -> job.progress.console(name, log));
            if (!hasFailed(server)) {
                throw job.tooSlow("Server " + name, server.status());
            } else if (server.isSoftDeleted()) {
                throw new UnavailableException("Server " + name + " was deleted by someone else.");
            }
            job.replace(
                    attempt,
                    "Server " + name + " failed to boot: "
                            + (server.status().equals("ERROR")
                                    ? server.fault()
                                    : "it went to the state " + server.status() + "."),
                    Stream.concat(Stream.of(server.id()), disk.stream()).toList(),
                    node.server().plus(Blueprint.volumes(disk.stream().count(), node.bootVolume())));
        }
    }

    private String request(String name, Blueprint.Node node, Optional<String> disk) throws InterruptedException {
        return job.create(cloud.servers, each -> each.name().equals(name), node.server(), () -> {
            pace.beforeRequest();
            return cloud.nova.boot(new Nova.NewServer(
                    name,
                    job.labels(),
                    node.flavor().id(),
                    blueprint.image().id(),
                    disk,
                    new Nova.Place(
                            blueprint.placement().network().id(),
                            group,
                            options.cloud().zone()),
                    new Nova.GuestConfig(
                            options.login().keyName(),
                            blueprint.userData(),
                            options.cloud().configDrive())));
        });
    }

    private static boolean isUp(Nova.Server server) {
        return server.status().equals("ACTIVE") && !server.addresses().isEmpty();
    }

    private static boolean hasFailed(Nova.Server server) {
        return server.status().equals("ERROR")
                || (STOPPED.contains(server.status()) && server.state().task().isEmpty());
    }

    private String ownAddress(Nova.Server server) {
        return server.addresses().stream()
                .filter(each -> !options.cloud().ipv6() || each.contains(":"))
                .findFirst()
                .orElseThrow(() -> new UnavailableException("Server " + server.name()
                        + " has no IPv6 address. Choose a network that has them, or leave out --ipv6."));
    }

    private String floatingAddress(Nova.Server server, String address) throws InterruptedException {
        String network = blueprint.placement().floatingNetwork().orElseThrow();
        String port = cloud.neutron.portsOf(server.id()).stream()
                .findFirst()
                .orElseThrow(() ->
                        new UnavailableException("Server " + server.name() + " has no port for a floating address."));
        Neutron.Destination destination = new Neutron.Destination(port, address);
        Amounts one = Amounts.of(Allowance.Of.FLOATING_IPS, 1);
        String id;
        try {
            id = job.create(
                    cloud.floatingIps,
                    ip -> ip.portId().equals(port),
                    one,
                    () -> cloud.neutron.createFloatingIp(network, destination, job.marks.labels()));
        } catch (ApiException e) {
            Optional<String> borrowed = e.isOverQuota() || e.status() == 403
                    ? cloud.spareAddresses.borrow(network, destination, job.marks)
                    : Optional.empty();
            borrowed.ifPresent(spare -> {
                job.claim.made(one);
                job.progress.note(server.name() + " borrows the project's unused floating address " + spare
                        + ", since the cloud refused to allocate a new one.");
            });
            return borrowed.orElseThrow(() -> e);
        }
        return job.await(
                        cloud.floatingIps,
                        id,
                        ip -> true,
                        Deadline.after(options.timeout()),
                        "The floating address of " + server.name())
                .name();
    }
}

package io.loligo.provisioner.openstack;

import static java.util.Objects.requireNonNull;

import io.loligo.facets.Words;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.Sandbox;
import io.loligo.provisioner.SshAddress;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.openstack.api.Allowance;
import io.loligo.provisioner.openstack.api.ApiException;
import io.loligo.provisioner.openstack.api.Cinder;
import io.loligo.provisioner.openstack.api.Labels;
import io.loligo.provisioner.openstack.api.Marks;
import io.loligo.provisioner.openstack.api.Nova;
import io.loligo.provisioner.openstack.api.Resource;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.provisioner.waiting.Deadline;
import io.loligo.provisioner.waiting.SharedPoll;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Starts one job's machines. Volumes are made while their servers boot, and one of either that fails is replaced. */
final class Boot {
    /** A virtio disk's serial number is this much of its volume's id. Nova's own device name is only a guess. */
    private static final int SERIAL_LENGTH = 20;

    private static final int TRIES = 3;

    /** What all boots of a run share. */
    record Shared(Cloud cloud, BootOptions options, Pace pace) {}

    private final Cloud cloud;
    private final BootOptions options;
    private final Pace pace;
    private final Admission.Claim claim;
    private final Marks marks;
    private final Provisioner.Progress progress;
    private final Optional<String> group;
    private final AtomicInteger requests = new AtomicInteger();
    private final Set<String> made = ConcurrentHashMap.newKeySet();

    Boot(Shared shared, Admission.Claim claim, Optional<String> securityGroup, Provisioner.Progress progress) {
        this.cloud = shared.cloud;
        this.options = shared.options;
        this.pace = shared.pace;
        this.claim = claim;
        this.marks = cloud.marks(claim.request);
        this.group = securityGroup;
        this.progress = progress;
    }

    /** Returns when every server is active and has its volumes. */
    List<Machine> run() throws InterruptedException {
        List<Machine> machines = Concurrently.map(
                IntStream.range(0, claim.blueprint.nodes().size()).boxed().toList(), this::machine);
        // A request that was repeated may have made a twin after all.
        if (requests.get() > made.size()) {
            new Sweep(
                            cloud,
                            resource -> resource.isMarked(marks::equals) && !made.contains(resource.id()),
                            claim.needs,
                            gone -> {})
                    .run();
        }
        return machines;
    }

    private Machine machine(int index) throws InterruptedException {
        Blueprint.Node node = claim.blueprint.nodes().get(index);
        MachineRequest request = claim.request;
        String name = cloud.namePrefix(marks.run()) + "-" + marks.job()
                + (request.attempt() == 1 ? "" : "r" + request.attempt()) + "-" + index;
        AtomicReference<Nova.Server> booted = new AtomicReference<>();
        List<String> volumes = Concurrently.map(
                        IntStream.rangeClosed(0, node.volumeCount()).boxed().toList(), number -> {
                            if (number < node.volumeCount()) {
                                return volume(name + "-" + number, node.volumeSize(), Optional.empty());
                            }
                            booted.set(server(name, node));
                            return "";
                        })
                .subList(0, node.volumeCount());
        Nova.Server server = requireNonNull(booted.get());
        String address = server.addresses().stream()
                .filter(each -> !options.cloud().ipv6() || each.contains(":"))
                .findFirst()
                .orElseThrow(() -> new UnavailableException("Server " + name
                        + " has no IPv6 address. Choose a network that has them, or leave out --ipv6."));
        String entrance = claim.blueprint.placement().floatingNetwork().isPresent() && !address.contains(":")
                ? floatingAddress(server)
                : address;
        Optional<String> sandbox = server.labels().get(Sandbox.DIRECTORY);
        List<Machine.Disk> disks = new ArrayList<>();
        // One after another, so that the guest's vdb, vdc and so on are in the same order every time.
        for (String volume : volumes) {
            attach(server, volume);
            disks.add(new Machine.Disk(
                    sandbox.orElse("") + "/dev/disk/by-id/virtio-"
                            + volume.substring(0, Math.min(SERIAL_LENGTH, volume.length())),
                    node.volumeSize()));
        }
        int port = server.labels().get(Sandbox.SSH_PORT).map(Integer::valueOf).orElse(SshAddress.DEFAULT_PORT);
        return new Machine(
                server.id(),
                name,
                new SshAddress(options.login().user(), entrance, port),
                address,
                node.flavor().name(),
                disks,
                sandbox.isPresent() ? Machine.Kind.SANDBOX : Machine.Kind.CREATED);
    }

    private Nova.Server server(String name, Blueprint.Node node) throws InterruptedException {
        for (int attempt = 1; ; attempt++) {
            Optional<String> disk = node.bootVolume() == 0
                    ? Optional.empty()
                    : Optional.of(volume(
                            name + "-root",
                            node.bootVolume(),
                            Optional.of(claim.blueprint.image().id())));
            Nova.Server server = pace.boot(() ->
                    awaitBuilt(name, create(cloud.servers, each -> each.name().equals(name), node.server(), () -> {
                        pace.beforeRequest();
                        return cloud.nova.boot(new Nova.NewServer(
                                name,
                                labels(),
                                node.flavor().id(),
                                claim.blueprint.image().id(),
                                disk,
                                new Nova.Place(
                                        claim.blueprint.placement().network().id(),
                                        group,
                                        options.cloud().zone()),
                                new Nova.Greeting(
                                        options.login().keyName(),
                                        claim.blueprint.userData(),
                                        options.cloud().configDrive())));
                    })));
            if (isUp(server)) {
                return server;
            }
            cloud.nova.console(server.id()).filter(log -> !log.isBlank()).ifPresent(log -> progress.console(name, log));
            if (!server.status().equals("ERROR")) {
                throw tooSlow("Server " + name, server.status());
            }
            replace(
                    attempt,
                    "Server " + name + " failed to boot: " + server.fault(),
                    Stream.concat(Stream.of(server.id()), disk.stream()).toList(),
                    node.server().plus(Blueprint.volumes(disk.stream().count(), node.bootVolume())));
        }
    }

    private static boolean isUp(Nova.Server server) {
        return server.status().equals("ACTIVE") && !server.addresses().isEmpty();
    }

    private Nova.Server awaitBuilt(String name, String id) throws InterruptedException {
        return await(
                cloud.servers,
                id,
                server -> isUp(server) || server.status().equals("ERROR"),
                Deadline.after(options.timeout()),
                "Server " + name);
    }

    /** Some never become available, and a new one usually does, so each try gets only a part of the time. */
    private String volume(String name, int gigabytes, Optional<String> image) throws InterruptedException {
        for (int attempt = 1; ; attempt++) {
            String id = create(
                    cloud.volumes,
                    each -> each.name().equals(name),
                    Blueprint.volumes(1, gigabytes),
                    () -> cloud.cinder.create(new Cinder.NewVolume(
                            name,
                            gigabytes,
                            labels(),
                            image,
                            options.cloud().volumeType(),
                            claim.blueprint.placement().volumeZone())));
            Deadline deadline = Deadline.after(
                    image.isPresent() ? options.timeout() : options.timeout().dividedBy(TRIES));
            Cinder.Volume volume = await(cloud.volumes, id, Cinder.Volume::isSettled, deadline, "Volume " + name);
            if (volume.status().equals("available")) {
                return id;
            }
            String fault = "Volume " + name
                    + (volume.isSettled()
                            ? " went to the state '" + volume.status() + "'"
                            : " was still " + volume.status() + " after " + deadline)
                    + cloud.cinder.complaint(id).map(text -> ": " + text).orElse(".");
            // One that hangs cannot be deleted yet. It goes with the rest of the job's.
            replace(attempt, fault, volume.isSettled() ? List.of(id) : List.of(), Blueprint.volumes(1, gigabytes));
        }
    }

    private void replace(int attempt, String fault, List<String> ids, Amounts again) throws InterruptedException {
        if (attempt == TRIES) {
            throw new UnavailableException(fault + " (the last of " + TRIES + " tries)");
        }
        progress.note(fault + " It is being replaced.");
        claim.expect(again);
        new Sweep(cloud, resource -> ids.contains(resource.id()), claim.needs, gone -> {}).run();
    }

    private String floatingAddress(Nova.Server server) throws InterruptedException {
        String port = cloud.neutron.portsOf(server.id()).stream()
                .findFirst()
                .orElseThrow(() ->
                        new UnavailableException("Server " + server.name() + " has no port for a floating address."));
        String id = create(
                cloud.floatingIps,
                ip -> ip.portId().equals(port),
                Amounts.of(Allowance.Of.FLOATING_IPS, 1),
                () -> cloud.neutron.createFloatingIp(
                        claim.blueprint.placement().floatingNetwork().orElseThrow(), port, marks.labels()));
        return await(
                        cloud.floatingIps,
                        id,
                        ip -> true,
                        Deadline.after(options.timeout()),
                        "The floating address of " + server.name())
                .name();
    }

    private void attach(Nova.Server server, String id) throws InterruptedException {
        Deadline deadline = Deadline.after(options.timeout());
        String refusal = "";
        Cinder.Volume volume;
        do {
            try {
                cloud.nova.attach(server.id(), id);
            } catch (UnavailableException e) {
                // Nova may not know of the volume yet, either may be between two states, or only the reply was lost.
                if (e instanceof ApiException refused && !refused.mayPass()) {
                    throw e;
                }
                refusal = " (" + e.getMessage() + ")";
            }
            volume = await(
                    cloud.volumes,
                    id,
                    each -> each.isSettled() || each.status().equals("in-use"),
                    deadline,
                    "A volume of " + server.name());
        } while (volume.status().equals("available") && deadline.pause());
        if (volume.status().startsWith("error")) {
            throw new UnavailableException("Volume " + volume.name() + " went to the state '" + volume.status()
                    + "' while it was being attached.");
        } else if (!volume.status().equals("in-use")) {
            throw tooSlow("Volume " + volume.name(), volume.status() + refusal);
        }
    }

    private <R extends Resource> String create(
            SharedPoll<R> list, Predicate<R> isIt, Amounts size, Creation.Request request) throws InterruptedException {
        String id = new Creation<>(
                        list, isIt.and(each -> each.isMarked(marks::equals) && !made.contains(each.id())), () -> {
                            requests.incrementAndGet();
                            return request.send();
                        })
                .run();
        made.add(id);
        claim.made(size);
        return id;
    }

    /** Returns it as it was last seen, which at the deadline may not be as wanted. */
    private static <R extends Resource> R await(
            SharedPoll<R> list, String id, Predicate<R> wanted, Deadline deadline, String what)
            throws InterruptedException {
        boolean seen = false;
        for (List<R> listed = list.fresh(); ; listed = list.next()) {
            Optional<R> found =
                    listed.stream().filter(resource -> resource.id().equals(id)).findFirst();
            if (found.isPresent() && (wanted.test(found.get()) || deadline.passed())) {
                return found.get();
            } else if (found.isEmpty() && (seen || deadline.passed())) {
                throw new UnavailableException(
                        what + (seen ? " was deleted by someone else." : " was accepted, but never listed."));
            }
            seen = found.isPresent();
        }
    }

    private Labels labels() {
        return options.expiring(marks.labels().inUse());
    }

    private UnavailableException tooSlow(String resource, String status) {
        return new UnavailableException(resource + " was still " + status + " after "
                + Words.duration(options.timeout()) + ". If the cloud is only slow, raise --boot-timeout.");
    }
}

package io.loligo.provisioner.openstack;

import static java.util.Objects.requireNonNull;

import io.loligo.facets.Words;
import io.loligo.facets.yaml.YamlWriter;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.Sandbox;
import io.loligo.provisioner.SshAddress;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.openstack.api.ApiException;
import io.loligo.provisioner.openstack.api.Cinder;
import io.loligo.provisioner.openstack.api.Marks;
import io.loligo.provisioner.openstack.api.Nova;
import io.loligo.provisioner.openstack.api.Resource;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.provisioner.waiting.Deadline;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/** Starts one job's servers and volumes, all at once. */
final class Boot {
    /** A virtio disk's serial number is this much of its volume's id. Nova's own device name is only a guess. */
    private static final int SERIAL_LENGTH = 20;

    private final Cloud cloud;
    private final BootOptions options;
    private final Blueprint blueprint;
    private final Marks marks;
    /** Of servers and volumes, by name. */
    private final Map<String, String> ids = new ConcurrentHashMap<>();

    Boot(Cloud cloud, BootOptions options, Blueprint blueprint, Marks marks) {
        this.cloud = cloud;
        this.options = options;
        this.blueprint = blueprint;
        this.marks = marks;
    }

    /** Returns when the cloud has accepted every request. */
    void create(String securityGroup) throws InterruptedException {
        List<Concurrently.Action> requests = new ArrayList<>();
        for (int index : indices()) {
            Blueprint.Node node = blueprint.nodes().get(index);
            Nova.NewServer server = new Nova.NewServer(
                    name(index),
                    marks,
                    node.flavor().id(),
                    blueprint.image().id(),
                    blueprint.network().id(),
                    Optional.of(securityGroup),
                    options.keyName(),
                    userData());
            requests.add(() -> ids.put(server.name(), cloud.nova.boot(server)));
            for (String volume : volumeNames(index)) {
                requests.add(() -> ids.put(volume, cloud.cinder.create(volume, node.volumeSize(), marks)));
            }
        }
        Concurrently.forEach(requests, Concurrently.Action::run);
    }

    /** Returns when every server is active and has its volumes. */
    List<Machine> await(Provisioner.Progress progress) throws InterruptedException {
        return Concurrently.map(indices(), index -> {
            try {
                return machine(index, Deadline.after(options.timeout()));
            } catch (UnavailableException e) {
                cloud.nova
                        .console(id(name(index)))
                        .filter(log -> !log.isBlank())
                        .ifPresent(log -> progress.console(name(index), log));
                throw e;
            }
        });
    }

    private Machine machine(int index, Deadline deadline) throws InterruptedException {
        Nova.Server server = awaitActive(name(index), deadline);
        Optional<String> sandbox = Optional.ofNullable(server.metadata().get(Sandbox.DIRECTORY));
        Blueprint.Node node = blueprint.nodes().get(index);
        List<Machine.Disk> disks = new ArrayList<>();
        // One after another, so that the guest's vdb, vdc and so on are in the same order every time.
        for (String volume : volumeNames(index)) {
            attach(server, volume, Deadline.after(deadline.remaining()));
            String serial =
                    id(volume).substring(0, Math.min(SERIAL_LENGTH, id(volume).length()));
            disks.add(new Machine.Disk(sandbox.orElse("") + "/dev/disk/by-id/virtio-" + serial, node.volumeSize()));
        }
        int port = Integer.parseInt(server.metadata().getOrDefault(Sandbox.SSH_PORT, "22"));
        return new Machine(
                server.id(),
                server.name(),
                new SshAddress(options.user(), server.addresses().get(0), port),
                server.addresses().get(0),
                node.flavor().name(),
                disks,
                sandbox.isPresent() ? Machine.Kind.SANDBOX : Machine.Kind.CREATED);
    }

    private Nova.Server awaitActive(String name, Deadline deadline) throws InterruptedException {
        String status = "not listed";
        do {
            Optional<Nova.Server> listed = find(cloud.servers.fresh(), name);
            if (listed.isEmpty() && !status.equals("not listed")) {
                throw new UnavailableException("Server " + name + " was deleted by someone else while it booted.");
            }
            status = listed.map(Nova.Server::status).orElse(status);
            if (status.equals("ERROR")) {
                throw new UnavailableException("Server " + name + " failed to boot: "
                        + listed.orElseThrow().fault());
            }
            if (status.equals("ACTIVE") && !listed.orElseThrow().addresses().isEmpty()) {
                return listed.get();
            }
        } while (deadline.pause());
        throw tooSlow("Server " + name, status);
    }

    private void attach(Nova.Server server, String volume, Deadline deadline) throws InterruptedException {
        String status = "not listed";
        String refusal = "";
        do {
            status = find(cloud.volumes.fresh(), volume)
                    .map(Cinder.Volume::status)
                    .orElse(status);
            if (status.equals("in-use")) {
                return;
            }
            if (status.startsWith("error")) {
                throw new UnavailableException("Volume " + volume + " went to the state '" + status + "'.");
            }
            if (status.equals("available")) {
                try {
                    cloud.nova.attach(server.id(), id(volume));
                } catch (ApiException e) {
                    // Nova may not know of the volume yet, and it or the server may be between two states.
                    if (e.status() != 400 && e.status() != 404 && e.status() != 409) {
                        throw e;
                    }
                    refusal = " (" + e.reason() + ")";
                }
            }
        } while (deadline.pause());
        throw tooSlow("Volume " + volume, status + refusal);
    }

    private UnavailableException tooSlow(String resource, String status) {
        return new UnavailableException(resource + " was still " + status + " after "
                + Words.duration(options.timeout()) + ". If the cloud is only slow, raise --boot-timeout.");
    }

    /** Makes the site's login the image's default user, who also gets the keypair. It holds nothing secret. */
    private String userData() {
        Map<String, Object> config = new LinkedHashMap<>();
        config.put("user", Map.of("name", options.user()));
        config.put("ssh_authorized_keys", List.of(options.loginKey()));
        config.put("manage_etc_hosts", "localhost");
        return "#cloud-config\n" + YamlWriter.write(config);
    }

    private <R extends Resource> Optional<R> find(List<R> listed, String name) {
        String id = id(name);
        return listed.stream().filter(resource -> resource.id().equals(id)).findFirst();
    }

    private String id(String name) {
        return requireNonNull(ids.get(name));
    }

    private List<Integer> indices() {
        return IntStream.range(0, blueprint.nodes().size()).boxed().toList();
    }

    private String name(int index) {
        return cloud.namePrefix(marks.run()) + "-" + marks.job() + "-" + index;
    }

    private List<String> volumeNames(int index) {
        return IntStream.range(0, blueprint.nodes().get(index).volumeCount())
                .mapToObj(number -> name(index) + "-" + number)
                .toList();
    }
}

package io.loligo.provisioner.local;

import static java.util.Objects.requireNonNullElse;

import io.loligo.provisioner.system.FileTrees;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ExecutorService;
import java.util.function.ToIntFunction;

/** Creates, tracks and deletes the local cloud's servers. */
final class Instances {
    private final Path root;
    private final LocalCloud.Settings settings;
    private final Volumes volumes;
    private final SshServers ssh;
    private final Map<String, Instance> byId = new LinkedHashMap<>();

    Instances(Path root, LocalCloud.Settings settings, Volumes volumes, ExecutorService threads) throws IOException {
        this.root = root;
        this.settings = settings;
        this.volumes = volumes;
        // Remove the directories and processes that a killed local cloud may have left.
        for (String orphan : requireNonNullElse(root.toFile().list(), new String[0])) {
            erase(orphan);
        }
        this.ssh = new SshServers(threads);
    }

    synchronized List<Instance> all() {
        return List.copyOf(byId.values());
    }

    synchronized Instance get(String id) {
        return Optional.ofNullable(byId.get(id)).orElseThrow(() -> Refusal.notFound("Instance", id));
    }

    synchronized Instance create(Instance.Request request) throws IOException {
        requireRoom("instances", settings.instances(), request, flavor -> 1);
        requireRoom("cores", settings.cores(), request, Compute.Flavor::vcpus);
        requireRoom("ram", settings.ram(), request, Compute.Flavor::ram);
        String id = UUID.randomUUID().toString();
        Instance instance =
                ssh.listen(address -> new Instance(id, request, root.resolve(id), address, settings.bootTime()));
        Files.createDirectories(instance.home());
        Files.createDirectories(instance.directory.resolve("tmp"));
        Processes.installSsh(instance);
        byId.put(id, instance);
        return instance;
    }

    private void requireRoom(String resource, int limit, Instance.Request request, ToIntFunction<Compute.Flavor> size) {
        int used = byId.values().stream()
                .map(instance -> instance.request.flavor())
                .mapToInt(size)
                .sum();
        int wanted = size.applyAsInt(request.flavor());
        if (limit >= 0 && used + wanted > limit) {
            throw new Refusal(
                    403,
                    "Quota exceeded for " + resource + ": Requested " + wanted + ", but already used " + used + " of "
                            + limit);
        }
    }

    synchronized void attach(String id, String volumeId) throws IOException {
        Instance instance = get(id);
        if (!instance.isActive()) {
            throw new Refusal(409, "Cannot 'attach_volume' instance " + id + " while it is in vm_state building");
        }
        Path file = volumes.attach(volumeId, id);
        Path devices = Files.createDirectories(instance.directory.resolve("dev/disk/by-id"));
        Files.createSymbolicLink(devices.resolve("virtio-" + volumeId.substring(0, 20)), file);
    }

    void attachRoot(Instance instance, String volumeId) {
        volumes.attach(volumeId, instance.id);
    }

    void delete(String id) throws IOException {
        ssh.stop(get(id));
        erase(id);
        synchronized (this) {
            volumes.detachAll(id);
            byId.remove(id);
        }
    }

    private void erase(String id) throws IOException {
        Processes.killAll(id);
        FileTrees.delete(root.resolve(id));
    }

    void close() throws IOException {
        for (Instance instance : all()) {
            delete(instance.id);
        }
        ssh.close();
    }
}

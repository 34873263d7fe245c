package io.loligo.provisioner.local;

import com.fasterxml.jackson.databind.JsonNode;
import io.loligo.provisioner.system.FileTrees;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** The local cloud's cinder API. Each volume is a sparse file. */
final class Volumes {
    private record Volume(String id, String name, int size, Map<String, String> metadata) {}

    private final Path root;
    private final LocalCloud.Settings settings;
    private final Map<String, Volume> byId = new LinkedHashMap<>();
    private final Map<String, String> attachedTo = new HashMap<>();

    Volumes(Path root, LocalCloud.Settings settings) throws IOException {
        this.root = root;
        this.settings = settings;
        FileTrees.delete(root);
    }

    void serve(Router router) {
        router.on("GET /volume/v3/limits", exchange -> exchange.reply(200, "limits", Map.of("absolute", limits())));
        router.on("GET /volume/v3/volumes/detail", exchange -> exchange.list("volumes", describeAll()));
        router.on(
                "POST /volume/v3/volumes",
                exchange -> exchange.reply(202, "volume", create(exchange.json().path("volume"))));
        router.on("PUT /volume/v3/volumes/{}/metadata", exchange -> {
            Map<String, String> metadata = Exchange.strings(exchange.json().path("metadata"));
            relabel(exchange.part(0), metadata);
            exchange.reply(200, "metadata", metadata);
        });
        router.on("DELETE /volume/v3/volumes/{}", exchange -> {
            delete(exchange.part(0));
            exchange.reply(202);
        });
    }

    /** Marks the volume as attached, and returns its file. */
    synchronized Path attach(String id, String instanceId) {
        requireFree(id);
        attachedTo.put(id, instanceId);
        return root.resolve(id);
    }

    synchronized void detachAll(String instanceId) {
        attachedTo.values().removeIf(instanceId::equals);
    }

    synchronized boolean isEmpty() {
        return byId.isEmpty();
    }

    synchronized void clear() throws IOException {
        byId.clear();
        FileTrees.delete(root);
    }

    private synchronized Map<String, Object> create(JsonNode request) throws IOException {
        Volume volume = new Volume(
                UUID.randomUUID().toString(),
                request.path("name").asText(),
                request.path("size").asInt(),
                Exchange.strings(request.path("metadata")));
        if (volume.size < 1) {
            throw new Refusal(400, "Invalid input for field/attribute size.");
        }
        if (settings.volumes() >= 0 && byId.size() >= settings.volumes()) {
            throw new Refusal(
                    413,
                    "VolumeLimitExceeded: Maximum number of volumes allowed (" + settings.volumes()
                            + ") exceeded for quota 'volumes'.");
        }
        if (settings.gigabytes() >= 0 && gigabytes() + volume.size > settings.gigabytes()) {
            throw new Refusal(
                    413, "VolumeSizeExceedsAvailableQuota: Requested volume exceeds allowed gigabytes quota.");
        }
        try (RandomAccessFile file = new RandomAccessFile(
                Files.createDirectories(root).resolve(volume.id).toFile(), "rw")) {
            file.setLength((long) volume.size << 30);
        }
        byId.put(volume.id, volume);
        return describe(volume);
    }

    private synchronized void relabel(String id, Map<String, String> metadata) {
        if (byId.computeIfPresent(id, (same, volume) -> new Volume(id, volume.name, volume.size, metadata)) == null) {
            throw Refusal.notFound("Volume", id);
        }
    }

    private synchronized void delete(String id) throws IOException {
        requireFree(id);
        Files.deleteIfExists(root.resolve(id));
        byId.remove(id);
    }

    private void requireFree(String id) {
        if (!byId.containsKey(id)) {
            throw Refusal.notFound("Volume", id);
        }
        if (attachedTo.containsKey(id)) {
            throw new Refusal(400, "Invalid volume: Volume status must be available, but is in-use.");
        }
    }

    private synchronized Map<String, Long> limits() {
        return Map.of(
                "maxTotalVolumes", (long) settings.volumes(),
                "maxTotalVolumeGigabytes", (long) settings.gigabytes(),
                "totalVolumesUsed", (long) byId.size(),
                "totalGigabytesUsed", gigabytes());
    }

    private long gigabytes() {
        return byId.values().stream().mapToLong(Volume::size).sum();
    }

    private synchronized List<Map<String, Object>> describeAll() {
        return byId.values().stream().map(this::describe).toList();
    }

    private Map<String, Object> describe(Volume volume) {
        return Map.of(
                "id",
                volume.id,
                "name",
                volume.name,
                "size",
                volume.size,
                "metadata",
                volume.metadata,
                "status",
                attachedTo.containsKey(volume.id) ? "in-use" : "available");
    }
}

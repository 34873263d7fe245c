package io.loligo.provisioner.local;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.loligo.provisioner.Sandbox;
import java.io.IOException;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * The local cloud's nova and glance APIs. Flavors count against the quota, but do not limit what an instance can use.
 */
final class Compute {
    record Flavor(String name, int vcpus, int ram, int disk) {}

    private static final List<Flavor> FLAVORS = List.of(
            new Flavor("local.tiny", 1, 512, 5),
            new Flavor("local.diskless", 1, 8192, 0),
            new Flavor("local.small", 1, 2048, 10),
            new Flavor("local.medium", 1, 8192, 20),
            new Flavor("local.large", 2, 8192, 40),
            new Flavor("local.xlarge", 4, 16384, 100),
            new Flavor("local.2xlarge", 8, 32768, 200),
            new Flavor("local.4xlarge", 16, 65536, 400));

    private final Instances instances;
    private final Networking networking;
    private final LocalCloud.Settings settings;

    Compute(Instances instances, Networking networking, LocalCloud.Settings settings) {
        this.instances = instances;
        this.networking = networking;
        this.settings = settings;
    }

    void serve(Router router) {
        router.on(
                "GET /image/v2/images",
                exchange -> exchange.list(
                        "images",
                        List.of(Map.of("id", LocalCloud.IMAGE, "name", LocalCloud.IMAGE, "status", "active"))));
        router.on(
                "GET /compute/v2.1/flavors/detail",
                exchange -> exchange.list(
                        "flavors",
                        FLAVORS.stream()
                                .map(flavor -> Map.of(
                                        "id",
                                        flavor.name,
                                        "name",
                                        flavor.name,
                                        "vcpus",
                                        flavor.vcpus,
                                        "ram",
                                        flavor.ram,
                                        "disk",
                                        flavor.disk))
                                .toList()));
        router.on(
                "GET /compute/v2.1/os-keypairs/(.+)",
                exchange -> exchange.reply(200, "keypair", Map.of("name", exchange.part(0), "public_key", "")));
        router.on("GET /compute/v2.1/limits", this::limits);
        router.on(
                "GET /compute/v2.1/servers/detail",
                exchange -> exchange.list(
                        "servers", instances.all().stream().map(this::describe).toList()));
        router.on(
                "GET /compute/v2.1/servers/{}",
                exchange -> exchange.reply(200, "server", describe(instances.get(exchange.part(0)))));
        router.on("POST /compute/v2.1/servers", this::boot);
        router.on("DELETE /compute/v2.1/servers/{}", exchange -> {
            instances.delete(exchange.part(0));
            exchange.reply(204);
        });
        router.on("POST /compute/v2.1/servers/{}/action", exchange -> {
            if (!exchange.json().has("os-getConsoleOutput")) {
                throw new Refusal(400, "The local cloud has no such action.");
            }
            exchange.reply(200, "output", instances.get(exchange.part(0)).console());
        });
        serveLabels(router);
        router.on("POST /compute/v2.1/servers/{}/os-volume_attachments", exchange -> {
            String volume = exchange.json().at("/volumeAttachment/volumeId").asText();
            instances.attach(exchange.part(0), volume);
            exchange.reply(
                    200, "volumeAttachment", Map.of("id", volume, "volumeId", volume, "serverId", exchange.part(0)));
        });
    }

    private void serveLabels(Router router) {
        router.on("(POST|PUT) /compute/v2.1/servers/{}/metadata", exchange -> {
            Instance instance = instances.get(exchange.part(1));
            instance.changeMetadata(
                    Exchange.strings(exchange.json().path("metadata")),
                    exchange.part(0).equals("PUT"));
            exchange.reply(200, "metadata", instance.metadata);
        });
        router.on(
                "GET /compute/v2.1/servers/{}/tags",
                exchange -> exchange.reply(200, "tags", List.copyOf(instances.get(exchange.part(0)).tags)));
        router.on(
                "PUT /compute/v2.1/servers/{}/tags/{}",
                exchange -> exchange.reply(instances.get(exchange.part(0)).tags.add(exchange.part(1)) ? 201 : 204));
        router.on("DELETE /compute/v2.1/servers/{}/tags/{}", exchange -> {
            if (!instances.get(exchange.part(0)).tags.remove(exchange.part(1))) {
                throw Refusal.notFound("Tag", exchange.part(1));
            }
            exchange.reply(204);
        });
    }

    private void limits(Exchange exchange) throws IOException {
        List<Flavor> used = instances.all().stream()
                .map(instance -> instance.request.flavor())
                .toList();
        exchange.reply(
                200,
                "limits",
                Map.of(
                        "absolute",
                        Map.of(
                                "maxTotalInstances", settings.instances(),
                                "maxTotalCores", settings.cores(),
                                "maxTotalRAMSize", settings.ram(),
                                "totalInstancesUsed", used.size(),
                                "totalCoresUsed",
                                        used.stream().mapToInt(Flavor::vcpus).sum(),
                                "totalRAMUsed",
                                        used.stream().mapToInt(Flavor::ram).sum())));
    }

    private void boot(Exchange exchange) throws IOException {
        JsonNode server = exchange.json().path("server");
        Flavor flavor = FLAVORS.stream()
                .filter(each -> each.name.equals(server.path("flavorRef").asText()))
                .findFirst()
                .orElseThrow(() ->
                        new Refusal(400, "Flavor " + server.path("flavorRef").asText() + " could not be found."));
        JsonNode bootVolume = server.at("/block_device_mapping_v2/0/uuid");
        if (flavor.disk == 0 && bootVolume.isMissingNode()) {
            throw new Refusal(403, "Only volume-backed servers are allowed for flavors with zero disk.");
        }
        if ((bootVolume.isMissingNode() && !server.path("imageRef").asText().equals(LocalCloud.IMAGE))
                || !server.at("/networks/0/uuid").asText().equals(Networking.NETWORK)) {
            throw new Refusal(400, "The image or the network could not be found.");
        }
        List<String> groups = server.path("security_groups").findValuesAsText("name");
        groups.forEach(group -> networking.requireGroup(group, 400));
        Instance instance = instances.create(new Instance.Request(
                server.path("name").asText(),
                flavor,
                groups,
                Exchange.strings(server.path("metadata")),
                authorizedKeys(server.path("user_data").asText())));
        if (!bootVolume.isMissingNode()) {
            instances.attachRoot(instance, bootVolume.asText());
        }
        exchange.reply(202, "server", Map.of("id", instance.id));
    }

    /**
     * Extracts the SSH keys from user data. The rest is ignored, because applying it would change the user's own
     * machine.
     */
    private static List<String> authorizedKeys(String userData) {
        String text = new String(Base64.getDecoder().decode(userData), UTF_8);
        return Pattern.compile("(?:ssh|ecdsa)-[a-z0-9-]+ [A-Za-z0-9+/]+=*")
                .matcher(text)
                .results()
                .map(key -> key.group())
                .toList();
    }

    private Map<String, Object> describe(Instance instance) {
        Map<String, String> metadata = new LinkedHashMap<>(instance.metadata);
        metadata.put(Sandbox.DIRECTORY, instance.directory.toString());
        metadata.put(Sandbox.SSH_PORT, Integer.toString(instance.address.getPort()));
        boolean active = instance.isActive();
        List<Map<String, Object>> addresses =
                active ? List.of(Map.of("addr", instance.address.getHostString(), "version", 4)) : List.of();
        return Map.of(
                "id",
                instance.id,
                "name",
                instance.request.name(),
                "status",
                active ? "ACTIVE" : "BUILD",
                "flavor",
                Map.of("id", instance.request.flavor().name),
                "addresses",
                Map.of(Networking.NETWORK, addresses),
                "security_groups",
                networking.namesOf(instance.securityGroups).stream()
                        .map(name -> Map.of("name", name))
                        .toList(),
                "metadata",
                metadata);
    }
}

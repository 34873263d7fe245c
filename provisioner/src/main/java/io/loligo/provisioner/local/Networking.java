package io.loligo.provisioner.local;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/**
 * The local cloud's neutron API. Security groups are recorded but not enforced, since every instance is on loopback.
 */
final class Networking {
    static final String NETWORK = "loopback";

    private final Map<String, Map<String, String>> groups = new LinkedHashMap<>();
    private final Instances instances;

    Networking(Router router, Instances instances) {
        this.instances = instances;
        router.on(
                "GET /network/v2.0/networks",
                exchange -> exchange.list("networks", List.of(Map.of("id", NETWORK, "name", NETWORK))));
        router.on("GET /network/v2.0/security-groups", exchange -> exchange.list("security_groups", groups()));
        router.on(
                "POST /network/v2.0/security-groups",
                exchange -> exchange.reply(
                        201, "security_group", create(exchange.json().path("security_group"))));
        router.on("POST /network/v2.0/security-group-rules", exchange -> {
            JsonNode rule = exchange.json().path("security_group_rule");
            requireGroup(rule.path("security_group_id").asText(), 404);
            exchange.reply(201, "security_group_rule", rule);
        });
        router.on(
                "PUT /network/v2.0/security-groups/{}",
                exchange -> exchange.reply(
                        200,
                        "security_group",
                        describe(
                                exchange.part(0),
                                exchange.json()
                                        .at("/security_group/description")
                                        .asText())));
        servePorts(router);
        router.on("GET /network/v2.0/floatingips", exchange -> exchange.list("floatingips", List.of()));
        router.on("DELETE /network/v2.0/security-groups/{}", exchange -> {
            delete(exchange.part(0));
            exchange.reply(204);
        });
    }

    /** Adds the routes for ports. Each instance has one port, which has the same id as the instance. */
    private void servePorts(Router router) {
        router.on("GET /network/v2.0/ports", exchange -> {
            String query = String.valueOf(exchange.http().getRequestURI().getQuery());
            exchange.list(
                    "ports",
                    instances.all().stream()
                            .filter(instance ->
                                    !query.contains("device_id=") || query.contains("device_id=" + instance.id))
                            .map(instance -> Map.of("id", instance.id, "device_id", instance.id))
                            .toList());
        });
        router.on("PUT /network/v2.0/ports/{}", exchange -> {
            List<String> wanted = exchange.json()
                    .at("/port/security_groups")
                    .valueStream()
                    .map(JsonNode::asText)
                    .toList();
            wanted.forEach(group -> requireGroup(group, 404));
            instances.get(exchange.part(0)).securityGroups = wanted;
            exchange.reply(200, "port", Map.of("id", exchange.part(0)));
        });
    }

    synchronized List<String> namesOf(List<String> ids) {
        return ids.stream()
                .map(id -> groups.getOrDefault(id, Map.of()).getOrDefault("name", id))
                .toList();
    }

    synchronized void requireGroup(String id, int statusOtherwise) {
        if (!groups.containsKey(id)) {
            throw new Refusal(statusOtherwise, "Security group " + id + " could not be found.");
        }
    }

    private synchronized List<Map<String, String>> groups() {
        return List.copyOf(groups.values());
    }

    private synchronized Map<String, String> create(JsonNode request) {
        String id = UUID.randomUUID().toString();
        Map<String, String> group = Map.of(
                "id",
                id,
                "name",
                request.path("name").asText(),
                "description",
                request.path("description").asText());
        groups.put(id, group);
        return group;
    }

    private synchronized Map<String, String> describe(String id, String description) {
        requireGroup(id, 404);
        Map<String, String> group = new HashMap<>(groups.get(id));
        group.put("description", description);
        groups.put(id, group);
        return group;
    }

    private synchronized void delete(String id) {
        requireGroup(id, 404);
        if (instances.all().stream().anyMatch(instance -> instance.securityGroups.contains(id))) {
            throw new Refusal(409, "Security Group " + id + " in use.");
        }
        groups.remove(id);
    }
}

package io.loligo.runner.tasks.ceph;

import io.loligo.facets.job.Role;
import io.loligo.facets.yaml.Entry;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.TaskConfig;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Reads the config of a task that runs on client roles. The config is null for every client, a list of roles, or a
 * mapping from roles to their options.
 */
final class ClientConfig {
    private static final String DISABLED = "disabled";

    private ClientConfig() {}

    /**
     * Returns the options of each client, or an empty map if the task is disabled.
     *
     * @param overrides options for all clients; those under a client's role take precedence for that client
     * @param shortFor the option that is meant when a role has a plain value instead of a mapping
     */
    static Map<Role, Mapping> read(
            String task, Value config, Mapping overrides, Plan plan, List<String> options, Optional<String> shortFor) {
        Mapping byRole = config instanceof Mapping given ? given : listed(config);

        Mapping forAll = overrides.without(overrides.keys().stream()
                .filter(key -> key.contains("client.") || key.equals(DISABLED))
                .toList());
        Map<Role, Mapping> clients = new LinkedHashMap<>();
        if (overrides.flag(DISABLED).or(() -> byRole.flag(DISABLED)).orElse(false)) {
            return clients;
        }
        for (Entry<Value> entry : byRole.without(DISABLED).entries()) {
            Mapping own = shortFor.filter(any -> !entry.value().isNull())
                    .map(key -> TaskConfig.shorthand(entry.value(), key))
                    .orElseGet(() -> entry.value().asMapping("the options of a client"));
            for (Role client : entry.key().text().equals("all")
                    ? plan.rolesOfType("client", config)
                    : List.of(plan.role(entry.key()))) {
                if (!client.type().equals("client")) {
                    throw entry.key()
                            .origin()
                            .problem("'" + task + "' is for client roles, and " + client + " is not a client.");
                }
                clients.put(
                        client,
                        own.merge(forAll)
                                .merge(overrides.mapping(client.name()))
                                .allowOnly("'" + task + "'", options));
            }
        }
        return clients;
    }

    private static Mapping listed(Value config) {
        Map<String, Object> roles = new LinkedHashMap<>();
        (config.isNull() ? List.of(Value.of("all", config.origin())) : config.asOneOrMore())
                .forEach(role -> roles.put(role.asText("a role"), Map.of()));
        return Mapping.of(roles, config.origin());
    }
}

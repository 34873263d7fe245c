package io.loligo.runner.task;

import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Value;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** Helpers for reading a task's config. */
public final class TaskConfig {
    private TaskConfig() {}

    /** Returns the config with the job's overrides for the task merged in. Throws if it has an unknown key. */
    public static Mapping keys(String task, Value config, Plan plan, String... known) {
        return plan.overridden(task, config.asMapping("the config of '" + task + "'"))
                .allowOnly("'" + task + "'", List.of(known));
    }

    /** Returns the config as a mapping. Any other value becomes a mapping with that value under the given key. */
    public static Mapping shorthand(Value config, String key) {
        return config instanceof Mapping given ? given : Mapping.of(Map.of(key, config), config.origin());
    }

    public static Value required(Mapping keys, String key) {
        return keys.get(key)
                .orElseThrow(() -> keys.origin()
                        .problem("'" + key + "' is missing. 'loligo tasks' shows an example of each task."));
    }

    /** Returns a filter for the nodes that the key {@code hosts} names, or for every node if the key is missing. */
    public static Predicate<Node> hosts(Mapping keys, Plan plan) {
        return plan.hosts(keys.get("hosts").orElse(Value.of("all", keys.origin())));
    }
}

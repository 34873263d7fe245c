package io.loligo.runner.task;

import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Value;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** Reads a task's config in the usual ways. */
public final class TaskConfig {
    private TaskConfig() {}

    /** The config with its overrides. Any other key is refused. */
    public static Mapping keys(String task, Value config, Plan plan, String... known) {
        return plan.overridden(task, config.asMapping("the config of '" + task + "'"))
                .allowOnly("'" + task + "'", List.of(known));
    }

    /** Anything but a mapping is short for a mapping that has it under this key. */
    public static Mapping shorthand(Value config, String key) {
        return config instanceof Mapping given ? given : Mapping.of(Map.of(key, config), config.origin());
    }

    public static Value required(Mapping keys, String key) {
        return keys.get(key)
                .orElseThrow(() -> keys.origin()
                        .problem("'" + key + "' is missing. 'loligo tasks' shows an example of each task."));
    }

    /** Every node unless the key {@code hosts} names some. */
    public static Predicate<Node> hosts(Mapping keys, Plan plan) {
        return plan.hosts(keys.get("hosts").orElse(Value.of("all", keys.origin())));
    }
}

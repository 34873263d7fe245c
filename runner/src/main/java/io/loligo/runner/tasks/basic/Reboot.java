package io.loligo.runner.tasks.basic;

import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import io.loligo.runner.task.TaskConfig;
import java.time.Duration;
import java.util.List;
import java.util.function.Predicate;

final class Reboot implements Task {
    @Override
    public String name() {
        return "reboot";
    }

    @Override
    public String help() {
        return """
            Reboots nodes at the same time, and waits until they are back.

              - reboot: [osd.0, mon]          # roles, types of role or host names; default: every node
              - reboot: {hosts: osd.0, wait: 30m}

            If a node is not back within 'wait' (default: 20m), the job is dead.
            """;
    }

    @Override
    public Step plan(Value config, Plan plan) {
        plan.requireRealMachines(config, "'reboot' restarts the machine");
        Mapping keys = TaskConfig.shorthand(config, "hosts").allowOnly("'reboot'", List.of("hosts", "wait"));
        Predicate<Node> hosts = TaskConfig.hosts(keys, plan);
        Duration wait = keys.duration("wait").orElse(Node.REBOOT_TIME);
        return context -> context.atOnce(context.nodes(hosts), node -> {
            node.reboot(wait);
            context.log(node.name() + " is back.");
        });
    }
}

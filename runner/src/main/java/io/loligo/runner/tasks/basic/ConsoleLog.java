package io.loligo.runner.tasks.basic;

import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Scalar;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.InfrastructureFailure;
import io.loligo.runner.task.LocalHost;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import java.util.List;
import java.util.function.Predicate;

final class ConsoleLog implements Task {
    private static final String NODE = "{shortname}";

    @Override
    public String name() {
        return "console_log";
    }

    @Override
    public String help() {
        return """
            Saves the nodes' serial consoles in the archive's console_logs/ when the task is unwound.

              overrides:
                console_log:
                  enabled: true                   # default: true
                  hosts: [osd]                    # roles, types of role or host names; default: every node
                  logfile_name: '{shortname}.log' # the default; {shortname} is the node's name

            Every job runs this task automatically, so configure it under 'overrides'. Loligo can read the console only of
            machines from a cloud or from libvirt.
            """;
    }

    @Override
    public Step plan(Value config, Plan plan) {
        Mapping keys = plan.overridden(name(), config.asMapping("the config of 'console_log'"))
                .allowOnly("'console_log'", List.of("enabled", "hosts", "logfile_name"));
        Predicate<Node> hosts = plan.hosts(keys.get("hosts").orElse(new Scalar.Null(config.origin())));
        String fileName = keys.text("logfile_name").orElse(NODE + ".log");
        if (!fileName.contains(NODE) || fileName.contains("/")) {
            throw keys.originOf("logfile_name").problem("'logfile_name' must hold " + NODE + ", and no slash.");
        }
        if (!keys.flag("enabled").orElse(true)) {
            return Step.NOTHING;
        }
        return context -> context.onUnwind(() -> context.atOnce(context.nodes(hosts), node -> {
            try {
                node.console()
                        .ifPresent(text -> LocalHost.write(
                                context.archive().resolve("console_logs").resolve(fileName.replace(NODE, node.name())),
                                text));
            } catch (InfrastructureFailure e) {
                context.log("The console of " + node.name() + " was not saved. " + e.getMessage());
            }
        }));
    }
}

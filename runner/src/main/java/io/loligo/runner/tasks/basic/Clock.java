package io.loligo.runner.tasks.basic;

import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Script;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import java.util.Locale;

/** The tasks {@code clock}, which sets the nodes' clocks, and {@code clock.check}, which only logs them. */
record Clock(boolean steps) implements Task {
    private static final Script SCRIPT = Script.of(Clock.class, "clock.sh");

    @Override
    public String name() {
        return steps ? "clock" : "clock.check";
    }

    @Override
    public String help() {
        return (steps
                        ? "Sets each node's clock through its time service (chrony, ntp or timesyncd)."
                        : "Logs the state of each node's clock.")
                + "\n\n  - " + name()
                + ":\n\nEach node's time servers, and its clock's offset from this machine's, are logged at the start and at unwinding.\n"
                + "Clock skew never fails a job.\n";
    }

    @Override
    public Step plan(Value config, Plan plan) {
        if (steps) {
            plan.requireRealMachines(config, "'clock' sets the time of the machine");
        }
        return context -> {
            context.atOnce(context.nodes(), node -> {
                if (steps) {
                    node.run(SCRIPT.call("step_clock").asRoot());
                }
                report(node, context);
            });
            context.onUnwind(() -> context.atOnce(context.nodes(), node -> report(node, context)));
        };
    }

    private static void report(Node node, Context context) throws InterruptedException {
        node.run(SCRIPT.call("show_peers"));
        long before = System.currentTimeMillis();
        String time = node.output(Command.of("date", "+%s%3N")).strip();
        long uncertainty = (System.currentTimeMillis() - before) / 2;
        if (time.matches("[0-9]{1,18}")) {
            context.log(String.format(
                    Locale.ROOT,
                    "The clock of %s is %+d ms from this machine's, give or take %d.",
                    node.name(),
                    Long.parseLong(time) - before - uncertainty,
                    uncertainty));
        }
    }
}

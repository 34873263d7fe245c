package example;

import io.loligo.facets.job.Role;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;

public final class Marker implements Task {
    @Override
    public String name() {
        return "marker";
    }

    @Override
    public String help() {
        return """
            Keeps the file $TESTDIR/marker on a role's node for the length of the job.

              - marker: server.0
            """;
    }

    @Override
    public Step plan(Value config, Plan plan) {
        // This part runs before any machine is made.
        Role role = plan.role(config);
        return context -> {
            Node node = context.node(role);
            String file = node.testDirectory() + "/marker";
            context.onUnwind(() -> node.run(Command.of("rm", "-f", file)));
            node.run(Command.of("touch", file));
        };
    }
}

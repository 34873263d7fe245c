package io.loligo.runner.tasks.basic;

import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import java.util.List;

final class Parallel implements Task {
    @Override
    public String name() {
        return "parallel";
    }

    @Override
    public String help() {
        return """
                Runs tasks at the same time. The first that fails stops the others.

                    - parallel:
                      - exec: {client.0: [./load]}
                      - workload        # the name of a top-level key that holds a task, or a list of tasks

                Each task is cleaned up as soon as it ends.
                """;
    }

    @Override
    public Step plan(Value config, Plan plan) throws InterruptedException {
        List<Step> branches = Sequential.members(name(), config, plan);
        return context -> context.atOnce(branches, branch -> context.run(List.of(branch)));
    }
}

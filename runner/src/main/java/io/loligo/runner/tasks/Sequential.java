package io.loligo.runner.tasks;

import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import java.util.List;

final class Sequential implements Task {
    @Override
    public String name() {
        return "sequential";
    }

    @Override
    public String help() {
        return """
                Starts tasks in order, then cleans them all up before the job goes on.

                    - sequential:
                      - print: first
                      - workload        # the name of a top-level key that holds a task
                """;
    }

    @Override
    public Step plan(Value config, Plan plan) {
        List<Step> steps = plan.entries(config.asList("the config of 'sequential'"));
        return context -> context.run(steps);
    }
}

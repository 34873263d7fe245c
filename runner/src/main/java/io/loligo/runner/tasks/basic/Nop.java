package io.loligo.runner.tasks.basic;

import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;

final class Nop implements Task {
    @Override
    public String name() {
        return "nop";
    }

    @Override
    public String help() {
        return """
                Does nothing.

                    - nop:
                """;
    }

    @Override
    public Step plan(Value config, Plan plan) {
        return context -> {};
    }
}

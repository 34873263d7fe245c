package io.loligo.runner.tasks.basic;

import io.loligo.facets.yaml.Scalar;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;

final class Print implements Task {
    @Override
    public String name() {
        return "print";
    }

    @Override
    public String help() {
        return """
                Writes any value to the job's log.

                    - print: the cluster is up
                """;
    }

    @Override
    public boolean readsTimeout() {
        return true;
    }

    @Override
    public Step plan(Value config, Plan plan) {
        return context -> context.log(config instanceof Scalar scalar ? scalar.text() : config.toString());
    }
}

package io.loligo.runner.tasks.python;

import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;

/**
 * Loligo's own version of one of Ceph's tasks, used when the suite's Python version cannot run.
 *
 * @param why what Python lacks, and how to fix that
 */
record BuiltInFallback(Task builtIn, String why) implements Task {
    @Override
    public String name() {
        return builtIn.name();
    }

    @Override
    public String help() {
        return builtIn.help();
    }

    @Override
    public boolean readsTimeout() {
        return builtIn.readsTimeout();
    }

    @Override
    public Step plan(Value config, Plan plan) throws InterruptedException {
        FallbackGuard.of(plan).useBuiltIn(config, why);
        plan.warn(
                "Loligo's built-in Ceph tasks are used in place of the suite's Python ones, which cannot run: " + why);
        return builtIn.plan(config, plan);
    }
}

package io.loligo.runner.task;

import io.loligo.facets.yaml.Value;

/** A task that is given as its name, its help and the way to plan it, so that a family of small ones can share a file. */
public record SimpleTask(String name, String help, Planning planning, boolean readsTimeout) implements Task {
    public interface Planning {
        Step plan(Value config, Plan plan) throws InterruptedException;
    }

    public SimpleTask(String name, String help, Planning planning) {
        this(name, help, planning, false);
    }

    @Override
    public Step plan(Value config, Plan plan) throws InterruptedException {
        return planning.plan(config, plan);
    }
}

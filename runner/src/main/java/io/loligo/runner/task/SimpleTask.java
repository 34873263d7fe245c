package io.loligo.runner.task;

import io.loligo.facets.yaml.Value;

/** A task made from a name, a help text and a planning function, so that several small tasks can share a file. */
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

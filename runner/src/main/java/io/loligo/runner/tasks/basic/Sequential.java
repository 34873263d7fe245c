package io.loligo.runner.tasks.basic;

import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import java.util.List;
import java.util.function.Function;

/** Three ways to run a list of tasks in order. They differ in when they run, and in when they clean up. */
record Sequential(String name, String summary, Function<List<Step>, Step> way) implements Task {
    static final List<Task> ALL = List.of(
            new Sequential(
                    "sequential",
                    "Runs tasks in order, and then cleans them all up before the job continues.",
                    steps -> context -> context.run(steps)),
            new Sequential(
                    "full_sequential",
                    "Runs tasks in order, and cleans up each before the next starts.",
                    steps -> context -> oneByOne(steps, context)),
            new Sequential(
                    "full_sequential_finally",
                    "Runs tasks as full_sequential does, but at unwinding, even if the job has failed.",
                    steps -> context -> context.onUnwind(() -> oneByOne(steps, context))));

    @Override
    public String help() {
        return summary + "\n\n  - " + name
                + ":\n    - print: first\n    - workload        # the name of a top-level key that holds a task, or a list of tasks\n";
    }

    @Override
    public Step plan(Value config, Plan plan) throws InterruptedException {
        return way.apply(members(name, config, plan));
    }

    /** Plans the tasks of a group. Warns if there are none, since that is usually an indentation mistake. */
    static List<Step> members(String group, Value config, Plan plan) throws InterruptedException {
        List<Value> entries = config.asList("the config of '" + group + "'");
        if (entries.isEmpty()) {
            plan.warn(config.origin() + ": '" + group
                    + "' has no tasks, so it runs nothing. Indent its list further than its name.");
        }
        return plan.entries(entries);
    }

    private static void oneByOne(List<Step> steps, Context context) throws InterruptedException {
        for (Step step : steps) {
            context.run(List.of(step));
        }
    }
}

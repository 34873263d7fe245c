package io.loligo.runner.tasks.basic;

import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;

final class Chef implements Task {
    private static final String ADVICE =
            "Use the task 'ansible', or list under 'prepare' in the site file what each machine needs once.";

    @Override
    public String name() {
        return "chef";
    }

    @Override
    public String help() {
        return "Not supported: a job that lists this task is refused.\n\n" + ADVICE + "\n";
    }

    @Override
    public Step plan(Value config, Plan plan) {
        throw config.origin().problem("'chef' was replaced by 'ansible'. " + ADVICE);
    }
}

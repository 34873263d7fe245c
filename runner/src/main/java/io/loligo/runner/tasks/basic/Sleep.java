package io.loligo.runner.tasks.basic;

import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import java.util.List;

final class Sleep implements Task {
    private static final double DEFAULT_SECONDS = 5;

    @Override
    public String name() {
        return "sleep";
    }

    @Override
    public String help() {
        return """
                Waits for a number of seconds.

                    - sleep: {duration: 30}    # default: 5
                """;
    }

    @Override
    public Step plan(Value config, Plan plan) {
        double seconds = config.asMapping("the config of 'sleep', as in {duration: 5},")
                .allowOnly("'sleep'", List.of("duration"))
                .number("duration")
                .orElse(DEFAULT_SECONDS);
        return context -> Thread.sleep(Math.round(seconds * 1000));
    }
}

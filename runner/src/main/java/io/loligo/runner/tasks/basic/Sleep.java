package io.loligo.runner.tasks.basic;

import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import java.time.Duration;
import java.util.List;

final class Sleep implements Task {
    private static final Duration DEFAULT_TIME = Duration.ofSeconds(5);

    @Override
    public String name() {
        return "sleep";
    }

    @Override
    public String help() {
        return """
                Waits for a number of seconds, or for a time with a unit, such as 5m.

                    - sleep: {duration: 30}    # default: 5
                """;
    }

    @Override
    public Step plan(Value config, Plan plan) {
        Duration time = config.asMapping("the config of 'sleep', as in {duration: 5},")
                .allowOnly("'sleep'", List.of("duration"))
                .duration("duration")
                .orElse(DEFAULT_TIME);
        return context -> Thread.sleep(time.toMillis());
    }
}

package io.loligo.runner.tasks.basic;

import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import java.util.List;

final class Loop implements Task {
    @Override
    public String name() {
        return "loop";
    }

    @Override
    public String help() {
        return """
            Repeats a list of tasks a number of times.

              - loop:
                  count: 10       # default: 1
                  body:           # required
                  - exec: {client.0: [./round]}

            Each round's tasks are cleaned up before the next round starts. A failure ends the loop.
            """;
    }

    @Override
    public Step plan(Value config, Plan plan) throws InterruptedException {
        Mapping keys = config.asMapping("the config of 'loop'").allowOnly("'loop'", List.of("count", "body"));
        List<Step> body = plan.entries(keys.list("body"));
        int count = keys.count("count").orElse(1);
        if (body.isEmpty()) {
            throw config.origin().problem("'loop' has no 'body'. Give it a list of tasks.");
        }
        return context -> {
            for (int round = 1; round <= count; round++) {
                context.log("Round " + round + " of " + count);
                context.run(body);
            }
        };
    }
}

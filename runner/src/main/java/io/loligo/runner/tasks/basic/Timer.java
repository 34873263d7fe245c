package io.loligo.runner.tasks.basic;

import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Map;

final class Timer implements Task {
    private static final DateTimeFormatter END = DateTimeFormatter.ofPattern("yyyy-MM-dd'T'HH:mm:ss.SSSSSS");

    @Override
    public String name() {
        return "timer";
    }

    @Override
    public String help() {
        return """
            Measures the time from this task's start until it is unwound.

              - sequential:
                - timer: recovery
                - exec: {client.0: [./recover]}

            The config is a label. The end time and the duration are added to summary.yaml, here under timer.recovery.
            """;
    }

    @Override
    public Step plan(Value config, Plan plan) {
        String label = config.asText("the label of 'timer'");
        return context -> {
            long start = System.nanoTime();
            context.onUnwind(() -> {
                Duration time = Duration.ofNanos(System.nanoTime() - start);
                String length = String.format(
                        Locale.ROOT,
                        "%02d:%02d:%02d.%06d",
                        time.toHours(),
                        time.toMinutesPart(),
                        time.toSecondsPart(),
                        time.toNanosPart() / 1000);
                context.log(label + " took " + length);
                context.addToSummary(Map.of(
                        "timer",
                        Map.of(
                                label,
                                List.of(List.of(END.format(LocalDateTime.now(ZoneId.systemDefault())), length)))));
            });
        };
    }
}

package io.loligo.runner.plan;

import io.loligo.runner.task.Context;
import io.loligo.runner.task.Step;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** A step that shows in the log and on the page as a task. The timeout limits its start, and again each of its clean-ups. */
public record NamedStep(String name, Step body, Optional<Duration> timeout) implements Step {
    @Override
    public void start(Context context) throws InterruptedException {
        context.run(List.of(this));
    }
}

package io.loligo.runner.plan;

import io.loligo.runner.task.Context;
import io.loligo.runner.task.Step;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * A step that shows in the log and on the page as a task.
 *
 * @param title the {@code name} that the job gives this use of the task, or empty
 * @param timeout limits the step's start, and again each of its clean-ups
 */
public record NamedStep(String name, String title, Step body, Optional<Duration> timeout) implements Step {
    @Override
    public void start(Context context) throws InterruptedException {
        context.run(List.of(this));
    }
}

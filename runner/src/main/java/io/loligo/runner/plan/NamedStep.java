package io.loligo.runner.plan;

import io.loligo.runner.task.Context;
import io.loligo.runner.task.Step;
import java.util.List;

/** A step that shows in the log and on the page as a task. */
public record NamedStep(String name, Step body) implements Step {
    @Override
    public void start(Context context) throws InterruptedException {
        context.run(List.of(this));
    }
}

package io.loligo.runner.tasks.prompt;

import io.loligo.runner.task.Context;

/** Whatever else writes to the terminal. */
public interface Screen {
    /** Keeps quiet while the work runs. */
    void lend(Context.Work work) throws InterruptedException;
}

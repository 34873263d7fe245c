package io.loligo.runner.tasks.prompt;

import io.loligo.runner.task.Context;

/** Loligo's other output to the terminal, which must pause while a prompt is open. */
public interface Screen {
    /** Runs the work, and holds back all other output until it ends. */
    void lend(Context.Work work) throws InterruptedException;
}

package io.loligo.runner.task;

/** A task with its config, ready to run. It may be started more than once. */
public interface Step {
    /** For a use of a task that has nothing to do. It does not show among the job's tasks. */
    Step NOTHING = context -> {};
    /**
     * Does the work, and tells the context what to undo later. An interrupt asks it to stop. It fails the job by throwing
     * {@link TaskFailure}.
     */
    void start(Context context) throws InterruptedException;
}

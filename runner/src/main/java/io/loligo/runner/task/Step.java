package io.loligo.runner.task;

/** A task with its config, ready to run. A step may be started more than once. */
public interface Step {
    /** The step of a task that has nothing to do. It is left out of the job's list of tasks. */
    Step NOTHING = context -> {};
    /**
     * Does the work, and registers any clean-up with the context. A step should stop when it is interrupted, and fails
     * the job by throwing {@link TaskFailure}.
     */
    void start(Context context) throws InterruptedException;
}

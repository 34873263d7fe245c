package io.loligo.runner.task;

import io.loligo.facets.yaml.Value;

/** A kind of entry in a job's {@code tasks}. A jar provides its own through {@link java.util.ServiceLoader}. */
public interface Task {
    /** Returns the name by which jobs use this task. A job may write a dash in place of an underscore. */
    String name();

    /** Returns the help text: a one-line summary, a blank line, and an example with an explanation. */
    String help();

    /**
     * Parses the config of one use of the task, and returns the step to run. This happens before any machine is made,
     * so check as much as possible here.
     *
     * @throws InputException if the config is wrong
     */
    Step plan(Value config, Plan plan) throws InterruptedException;

    /**
     * Returns true if the task handles the key {@code timeout} in its config itself. Otherwise Loligo removes the key,
     * and applies it as a timeout for the whole task.
     */
    default boolean readsTimeout() {
        return false;
    }
}

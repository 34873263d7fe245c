package io.loligo.runner.task;

import io.loligo.facets.yaml.Value;

/** A kind of entry in a job's {@code tasks}. A jar provides its own through {@link java.util.ServiceLoader}. */
public interface Task {
    /** In a job, a dash may stand for an underscore. */
    String name();

    /** A one-line summary, a blank line, and an example with an explanation. */
    String help();

    /**
     * Reads one use of the task. This happens before any machine is made, so check all that can be checked here.
     *
     * @throws InputException if the config is wrong
     */
    Step plan(Value config, Plan plan) throws InterruptedException;

    /** Whether the key {@code timeout} in its config is its own. Otherwise it is taken out, and limits the whole task. */
    default boolean readsTimeout() {
        return false;
    }
}

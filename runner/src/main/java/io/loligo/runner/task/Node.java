package io.loligo.runner.task;

import io.loligo.facets.job.Role;
import java.util.List;

/** A machine of the job. Any number of threads may use it at once. */
public interface Node {
    /** The short name, as in the log and under {@code remote/}. */
    String name();

    List<Role> roles();

    /** Where the other nodes reach it. */
    String address();

    /** The directory that {@code $TESTDIR} names. What a task puts in its {@code archive} is fetched at the end. */
    String testDirectory();

    /**
     * Runs a command, logging its output, and waits for it. If the wait is interrupted, the command and its children are
     * ended first.
     *
     * @throws TaskFailure unless it exits 0
     */
    void run(Command command) throws InterruptedException;

    /** As {@link #run}, but returns the standard output, which must be small, in place of logging it. */
    String output(Command command) throws InterruptedException;
}

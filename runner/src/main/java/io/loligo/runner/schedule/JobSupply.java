package io.loligo.runner.schedule;

import io.loligo.runner.Event;
import io.loligo.runner.plan.PlannedJob;
import java.util.Optional;

/** Makes a run's jobs one at a time, each from the results of those before it. Several threads call it. */
public interface JobSupply {
    /** Returns the job that should run next, given the results so far. Asking does not commit to running it. */
    Optional<Proposal> propose() throws InterruptedException;

    /** Whether no job will be proposed before a running one has ended. */
    boolean hasNoneToPropose();

    /** Why the running jobs should be stopped, if they should. */
    Optional<String> reasonToStop();

    /** Stops proposing jobs. */
    void stop();

    /** Records the progress. It may wait for the store. */
    void save();

    /** A job that has been planned, and not yet given an id. */
    interface Proposal {
        PlannedJob job();

        /** Commits to running the job. Returns false if no job is wanted any more. */
        boolean start();

        /** Records the job's result. It neither blocks nor throws. */
        void end(int id, Event.Judged result);
    }
}

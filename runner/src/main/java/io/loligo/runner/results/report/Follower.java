package io.loligo.runner.results.report;

import io.loligo.runner.store.StoredJob;
import io.loligo.runner.store.StoredRun;

/** Passes a run's results on as they come. It has a thread of its own, so it may be slow. */
public interface Follower {
    default void begin(StoredRun run) throws InterruptedException {}

    /** The job's status has changed, or the job has been closed. */
    void changed(StoredRun run, StoredJob job) throws InterruptedException;

    /** Called once a minute. */
    default void remind() throws InterruptedException {}
}

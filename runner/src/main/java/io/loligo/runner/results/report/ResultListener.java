package io.loligo.runner.results.report;

import io.loligo.runner.store.StoredJob;
import io.loligo.runner.store.StoredRun;

/**
 * A listener that passes a run's results on as they arrive, such as by mail or upload. Each follower has its own
 * thread, so it may be slow.
 */
public interface ResultListener {
    default void begin(StoredRun run) throws InterruptedException {}

    /** Called when the job's status has changed, or the job has been closed. */
    void changed(StoredRun run, StoredJob job) throws InterruptedException;

    /** Called once a minute, and once more at the end, so that the follower can retry what it could not send. */
    default void flush() throws InterruptedException {}
}

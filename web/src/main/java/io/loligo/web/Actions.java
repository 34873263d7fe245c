package io.loligo.web;

import io.loligo.runner.store.StoredRun;
import java.util.Map;
import java.util.Optional;

/** What a button does when that takes more than a change to the store. */
public interface Actions {
    /** The output is for the visitor. */
    record Reply(boolean succeeded, String output) {}

    /** Runs one job again, or else all that did not pass. Returns once the new run has started. */
    Reply rerun(StoredRun run, Optional<Integer> job, String owner) throws InterruptedException;

    /** Returns once the investigation has started. */
    Reply investigate(StoredRun run, int job) throws InterruptedException;

    Reply tearDown(StoredRun run) throws InterruptedException;

    Reply setLock(String host, boolean locked, String owner) throws InterruptedException;

    /** A suite, or the job that was pasted. */
    Reply schedule(Map<String, String> form, String owner) throws InterruptedException;
}

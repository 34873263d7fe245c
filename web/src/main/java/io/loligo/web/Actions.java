package io.loligo.web;

import io.loligo.runner.store.StoredRun;
import java.util.Map;
import java.util.Optional;

/** What a button does when that takes more than a change to the store. */
public interface Actions {
    /** The output is for the visitor. */
    record Reply(boolean succeeded, String output) {}

    /** One job, or else those that did not pass. It returns once the new run has started. */
    Reply rerun(StoredRun run, Optional<Integer> job, String owner) throws InterruptedException;

    /** It returns once the investigation has started. */
    Reply investigate(StoredRun run, int job) throws InterruptedException;

    Reply tearDown(StoredRun run) throws InterruptedException;

    Reply setLock(String host, boolean locked, String owner) throws InterruptedException;

    /** A suite, or the job that was pasted. */
    Reply schedule(Map<String, String> form, String owner) throws InterruptedException;
}

package io.loligo.web;

import io.loligo.runner.store.StoredRun;
import java.util.Map;
import java.util.Optional;

/** The actions of the page's buttons that need more than a change to the store. */
public interface Actions {
    /** An action's result, with the output to show to the user. */
    record Reply(boolean succeeded, String output) {}

    /** Reruns the given job, or else all jobs that did not pass. Returns once the new run has started. */
    Reply rerun(StoredRun run, Optional<Integer> job, String owner) throws InterruptedException;

    /** Starts an investigation of the job, and returns once it has started. */
    Reply investigate(StoredRun run, int job) throws InterruptedException;

    Reply tearDown(StoredRun run) throws InterruptedException;

    Reply setLock(String host, boolean locked, String owner) throws InterruptedException;

    /** Queues the suite that the form names, or the job that was pasted into it. */
    Reply schedule(Map<String, String> form, String owner) throws InterruptedException;
}

package io.loligo.web;

import io.loligo.runner.store.StoredRun;
import java.util.Map;
import java.util.Optional;

/** What a button does when that takes more than a change to the store. */
public interface Actions {
    /** The output is for the visitor. */
    record Outcome(boolean succeeded, String output) {}

    /** One job, or else those that did not pass. It returns once the new run has started. */
    Outcome rerun(StoredRun run, Optional<Integer> job, String owner) throws InterruptedException;

    Outcome tearDown(StoredRun run) throws InterruptedException;

    Outcome setLock(String host, boolean locked, String owner) throws InterruptedException;

    /** A suite, or the job that was pasted. */
    Outcome schedule(Map<String, String> form, String owner) throws InterruptedException;
}

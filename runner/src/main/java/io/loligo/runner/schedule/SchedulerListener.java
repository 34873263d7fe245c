package io.loligo.runner.schedule;

import io.loligo.runner.Event;
import io.loligo.runner.Verdict;

/** Receives a scheduler's events as they happen, even when the store is unreachable. */
public interface SchedulerListener {
    default void on(Candidate.Key job, Event event) {}

    default void started(Attempt attempt) {}

    default void concluded(Attempt attempt, Verdict verdict, boolean again) {}

    /** Receives a message that is about no single job, such as a pause after failed boots. */
    void note(String text);

    /** Receives a failure to delete or record something, or the reason why the scheduler gave up. */
    void trouble(String text);
}

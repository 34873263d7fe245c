package io.loligo.runner.schedule;

import io.loligo.runner.Event;
import io.loligo.runner.Verdict;

/** Hears what a scheduler does, at once and whether or not the store can be reached. */
public interface SchedulerListener {
    default void on(Candidate.Key job, Event event) {}

    default void started(Attempt attempt) {}

    default void concluded(Attempt attempt, Verdict verdict, boolean again) {}

    /** Something that is about no single job, such as a pause after boots have failed. */
    void note(String text);

    /** Something that could not be deleted or recorded, or the reason why the scheduler gave up. */
    void trouble(String text);
}

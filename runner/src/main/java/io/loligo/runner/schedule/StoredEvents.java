package io.loligo.runner.schedule;

import io.loligo.runner.Event;

/** Hears of each event once the store has it, for those who pass results on. */
public interface StoredEvents {
    void on(String run, int job, Event event);
}

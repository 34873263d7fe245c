package io.loligo.runner.schedule;

import io.loligo.runner.Event;

/** Receives each event after the store has recorded it, so that results can be forwarded. */
public interface StoredEvents {
    void on(String run, int job, Event event);
}

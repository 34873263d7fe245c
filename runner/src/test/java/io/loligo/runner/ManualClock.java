package io.loligo.runner;

import java.time.Instant;
import java.time.InstantSource;

/** Time that passes only when a test says so. */
public final class ManualClock implements InstantSource {
    private Instant now = Instant.parse("2030-01-01T00:00:00Z");

    @Override
    public Instant instant() {
        return now;
    }

    public void advanceTo(Instant time) {
        now = time.isAfter(now) ? time : now;
    }
}

package io.loligo.runner.store;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/**
 * One start of a task.
 *
 * @param depth 0 outside any other task
 * @param succeeded empty until its start has ended
 */
public record StoredTask(
        String name, int depth, Instant startedAt, Optional<Instant> endedAt, Optional<Boolean> succeeded) {
    public Duration time() {
        return Duration.between(startedAt, endedAt.orElseGet(Instant::now));
    }
}

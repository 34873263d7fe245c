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
        String name,
        String title,
        int depth,
        Instant startedAt,
        Optional<Instant> endedAt,
        Optional<Boolean> succeeded,
        Optional<Long> logOffset) {
    /** The name that the job gave it, else the task's own. */
    public String label() {
        return title.isEmpty() ? name : title;
    }

    public Duration time() {
        return Duration.between(startedAt, endedAt.orElseGet(Instant::now));
    }
}

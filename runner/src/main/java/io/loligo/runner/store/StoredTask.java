package io.loligo.runner.store;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/**
 * One execution of a task in a job.
 *
 * @param depth 0 for a task outside any other task
 * @param succeeded empty until the task has finished starting
 */
public record StoredTask(
        String name,
        String title,
        int depth,
        Instant startedAt,
        Optional<Instant> endedAt,
        Optional<Boolean> succeeded,
        Optional<Long> logOffset) {
    /** Returns the title that the job gave the task, or else the task's name. */
    public String label() {
        return title.isEmpty() ? name : title;
    }

    public Duration time() {
        return Duration.between(startedAt, endedAt.orElseGet(Instant::now));
    }
}

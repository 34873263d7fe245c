package io.loligo.runner.store;

import io.loligo.facets.Words;
import io.loligo.runner.Status;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * A job as the store has it.
 *
 * @param detail what it is doing, or why it did not pass
 * @param output the last of what its failing command printed
 * @param closed whether its log is complete
 * @param earlier why each try that was repeated was dead
 */
public record StoredJob(
        String run,
        int id,
        String description,
        Status status,
        String detail,
        String output,
        Optional<Instant> startedAt,
        Optional<Duration> duration,
        boolean closed,
        int attempt,
        List<String> earlier) {

    /** How long it took, or has taken so far. Empty if it never started. */
    public String time() {
        return duration.or(
                        () -> startedAt.filter(start -> !closed).map(start -> Duration.between(start, Instant.now())))
                .filter(any -> startedAt.isPresent())
                .map(Words::duration)
                .orElse("");
    }
}

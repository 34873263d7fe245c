package io.loligo.runner;

import io.loligo.runner.findings.Evidence;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/**
 * A verdict that a job's process wrote to the archive. The verdict may never have reached the store.
 *
 * @param seenAt when the process reached the verdict
 */
public record SavedVerdict(Verdict verdict, Instant seenAt, Duration duration, Evidence evidence) {
    public SavedVerdict(Verdict verdict, Instant seenAt, Duration duration) {
        this(verdict, seenAt, duration, Evidence.NONE);
    }

    public Event.Judged asEvent() {
        return new Event.Judged(verdict, duration, evidence);
    }
    /** Looks up saved verdicts for the store, which must check for one before it lets a job run again. */
    public interface Finder {
        /** Returns the directory's verdict, if that is from this attempt or from a later attempt at the same job. */
        Optional<SavedVerdict> find(AttemptId attempt, Path directory);
    }
}

package io.loligo.runner;

import io.loligo.runner.findings.Evidence;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/**
 * A verdict that a job's process wrote to the archive. The store may never have heard of it.
 *
 * @param seenAt when the process came to know it
 */
public record SavedVerdict(Verdict verdict, Instant seenAt, Duration duration, Evidence evidence) {
    public SavedVerdict(Verdict verdict, Instant seenAt, Duration duration) {
        this(verdict, seenAt, duration, Evidence.NONE);
    }

    public Event.Judged asEvent() {
        return new Event.Judged(verdict, duration, evidence);
    }
    /** Reads the archive for the store, which has to know of such a verdict before it lets a job run again. */
    public interface Finder {
        /** Empty unless the directory holds a verdict of this attempt, or of a later one at the same job. */
        Optional<SavedVerdict> find(AttemptId attempt, Path directory);
    }
}

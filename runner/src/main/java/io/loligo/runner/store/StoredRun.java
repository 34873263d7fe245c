package io.loligo.runner.store;

import static java.util.stream.Collectors.joining;

import io.loligo.runner.Status;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A run as the store or an archive has it.
 *
 * @param counts the number of jobs with each status, leaving out the zeros
 */
public record StoredRun(
        String name,
        RunInfo info,
        Path archive,
        RunPlacement placement,
        Instant startedAt,
        Optional<Instant> endedAt,
        Map<Status, Integer> counts,
        UploadState sending) {
    /**
     * The state of the run's upload.
     *
     * @param destination the destination that was asked for; the empty string means the cloud's object store
     * @param location where the upload can be found, once it is complete
     */
    public record UploadState(Optional<String> destination, boolean isPrivate, Optional<String> location) {
        public static final UploadState NONE = new UploadState(Optional.empty(), false, Optional.empty());
    }

    public int total() {
        return counts.values().stream().mapToInt(count -> count).sum();
    }

    public int count(Status status) {
        return counts.getOrDefault(status, 0);
    }

    public Status status() {
        if (endedAt.isEmpty()) {
            return count(Status.QUEUED) == total() ? Status.QUEUED : Status.RUNNING;
        }
        return Stream.of(Status.FAIL, Status.DEAD)
                .filter(counts::containsKey)
                .findFirst()
                .orElse(Status.PASS);
    }

    /** Formats the job counts, such as "3 pass, 1 fail". */
    public String tally() {
        return counts.entrySet().stream()
                .map(count -> count.getValue() + " " + count.getKey().word())
                .collect(joining(", "));
    }

    public Duration elapsed() {
        return Duration.between(startedAt, endedAt.orElseGet(Instant::now));
    }

    /**
     * Estimates the time left from the pace so far, counting each running job as half done. Returns empty before the
     * first job has ended, and after the run has.
     */
    public Optional<Duration> timeLeft() {
        int ended = count(Status.PASS) + count(Status.FAIL) + count(Status.DEAD);
        double done = ended + count(Status.RUNNING) / 2.0;
        return endedAt.isPresent() || ended == 0
                ? Optional.empty()
                : Optional.of(Duration.ofMillis(Math.round(elapsed().toMillis() * (total() - done) / done)));
    }
}

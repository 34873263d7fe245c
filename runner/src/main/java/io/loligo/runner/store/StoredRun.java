package io.loligo.runner.store;

import io.loligo.runner.Status;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A run as the store has it.
 *
 * @param counts of its jobs by status, leaving out the zeros
 * @param uploadTo the destination that was asked for; the empty string stands for the cloud's object store
 * @param uploaded where the upload can be found, once it is complete
 */
public record StoredRun(
        String name,
        String suite,
        String owner,
        Path archive,
        Origins origins,
        Instant startedAt,
        Optional<Instant> endedAt,
        Map<Status, Integer> counts,
        Optional<String> uploadTo,
        boolean uploadPrivate,
        Optional<String> uploaded) {

    public int total() {
        return counts.values().stream().mapToInt(count -> count).sum();
    }

    public Status status() {
        if (endedAt.isEmpty()) {
            return Status.RUNNING;
        }
        return Stream.of(Status.FAIL, Status.DEAD)
                .filter(counts::containsKey)
                .findFirst()
                .orElse(Status.PASS);
    }

    /** Such as "3 pass, 1 fail". */
    public String tally() {
        return counts.entrySet().stream()
                .map(count -> count.getValue() + " " + count.getKey().word())
                .collect(Collectors.joining(", "));
    }

    public Duration elapsed() {
        return Duration.between(startedAt, endedAt.orElseGet(Instant::now));
    }
}

package io.loligo.runner.schedule;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * A circuit breaker for a machine source. After several failed boots in a row, the source counts as broken. One job at
 * a time then tries it, with growing pauses, until a boot succeeds.
 */
final class BootHealth {
    static final int MAX_FAILED_BOOTS = 5;

    private static final Duration FIRST_PAUSE = Duration.ofSeconds(30);
    private static final Duration LONGEST_PAUSE = Duration.ofMinutes(10);

    private final Set<Object> failedKinds = new HashSet<>();
    private int failedBoots;
    private String lastFault = "";
    private Instant brokenSince = Instant.EPOCH;
    private Instant nextTry = Instant.EPOCH;
    private Duration pause = Duration.ZERO;

    synchronized void bootSucceeded() {
        failedBoots = 0;
        failedKinds.clear();
        pause = Duration.ZERO;
    }

    /**
     * Records a failed boot, and returns the pause that it starts, if any. Boots that fail during a pause do not
     * lengthen it.
     */
    synchronized Optional<Duration> bootFailed(Object kind, String reason, Instant now) {
        failedKinds.add(kind);
        lastFault = reason;
        failedBoots++;
        if (failedBoots == MAX_FAILED_BOOTS) {
            brokenSince = now;
        } else if (!isBroken() || now.isBefore(nextTry)) {
            return Optional.empty();
        }
        pause = pause.isZero() ? FIRST_PAUSE : Collections.min(List.of(pause.multipliedBy(2), LONGEST_PAUSE));
        nextTry = now.plus(pause);
        return Optional.of(pause);
    }

    /** Ends the pause when a job releases its machines, since the boots may have failed only for lack of capacity. */
    synchronized void machinesFreed(Instant now) {
        nextTry = now;
        brokenSince = now;
    }

    synchronized boolean isBroken() {
        return failedBoots >= MAX_FAILED_BOOTS;
    }

    synchronized boolean isPaused(Instant now) {
        return isBroken() && now.isBefore(nextTry);
    }

    /** Whether the source will have been broken for longer than {@code timeLimit} by the time of the next try. */
    synchronized boolean outlasts(Duration timeLimit) {
        return isBroken() && Duration.between(brokenSince, nextTry).compareTo(timeLimit) > 0;
    }

    synchronized boolean hasFailed(Object kind) {
        return failedKinds.contains(kind);
    }

    synchronized boolean hasFailures() {
        return !failedKinds.isEmpty();
    }

    synchronized String describe() {
        return MAX_FAILED_BOOTS + " boots in a row failed. The last: " + lastFault;
    }
}

package io.loligo.runner.schedule;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Tells a broken source of machines from bad luck. After several failed boots in a row the source counts as broken. Then
 * one job at a time tries it, after ever longer pauses, until a boot succeeds.
 */
final class BootHealth {
    static final int MOST_FAILED_BOOTS = 5;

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

    /** Returns the pause that begins now, if one does. Boots that were under way when it began do not lengthen it. */
    synchronized Optional<Duration> bootFailed(Object kind, String reason, Instant now) {
        failedKinds.add(kind);
        lastFault = reason;
        failedBoots++;
        if (failedBoots == MOST_FAILED_BOOTS) {
            brokenSince = now;
        } else if (!isBroken() || now.isBefore(nextTry)) {
            return Optional.empty();
        }
        pause = pause.isZero() ? FIRST_PAUSE : Collections.min(List.of(pause.multipliedBy(2), LONGEST_PAUSE));
        nextTry = now.plus(pause);
        return Optional.of(pause);
    }

    /** A job has given back its machines. Room may be all that the source lacked, so it is tried again at once. */
    synchronized void machinesFreed(Instant now) {
        nextTry = now;
        brokenSince = now;
    }

    synchronized boolean isBroken() {
        return failedBoots >= MOST_FAILED_BOOTS;
    }

    synchronized boolean isPaused(Instant now) {
        return isBroken() && now.isBefore(nextTry);
    }

    /** Whether the next try would come after the source has been broken for longer than this. */
    synchronized boolean outlasts(Duration patience) {
        return isBroken() && Duration.between(brokenSince, nextTry).compareTo(patience) > 0;
    }

    synchronized boolean hasFailed(Object kind) {
        return failedKinds.contains(kind);
    }

    synchronized boolean hasFailures() {
        return !failedKinds.isEmpty();
    }

    synchronized String describe() {
        return MOST_FAILED_BOOTS + " boots in a row failed. The last: " + lastFault;
    }
}

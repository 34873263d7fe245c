package io.loligo.runner.machines;

import java.time.Duration;
import java.util.List;
import java.util.Map;

/**
 * The user's choices for reusing machines.
 *
 * @param idleTime how long a machine waits for another job
 * @param keptFor for a job's id, the ids of the machines that were kept when the same job failed in an earlier run
 */
public record Reuse(Duration idleTime, Afterwards afterwards, Map<Integer, List<String>> keptFor) {
    /** A job sets this key to false to get fresh machines, which serve no other job. */
    public static final String KEY = "reuse";

    /** What becomes of a clean machine that its run no longer needs. */
    public enum Afterwards {
        DELETE,
        OFFER_FOR_IDLE_TIME,
        OFFER_UNTIL_TEARDOWN
    }
}

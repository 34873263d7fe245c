package io.loligo.provisioner;

import java.security.SecureRandom;

/**
 * Identifies the run that a cloud resource belongs to. Users choose run names, so two runs may have the same name; only
 * equal marks mean the same run.
 *
 * @param id unique to the run; empty for a run that version 0.1.0 started
 * @param worker the id of the worker that created the resource; empty for a run that is not from the queue
 */
public record RunMark(String name, String id, String worker) {
    private static final SecureRandom RANDOM = new SecureRandom();

    public static RunMark of(String name, String id) {
        return new RunMark(name, id, "");
    }

    /** Returns a new id for a run or a worker: 64 random bits, in a form that is short enough for a label. */
    public static String newId() {
        return Long.toUnsignedString(RANDOM.nextLong(), Character.MAX_RADIX);
    }

    public RunMark onWorker(String workerId) {
        return new RunMark(name, id, workerId);
    }

    @Override
    public String toString() {
        return name;
    }
}

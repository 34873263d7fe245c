package io.loligo.provisioner;

import java.security.SecureRandom;

/**
 * Which run a resource in the cloud belongs to. People choose names, so two runs may have the same one. Only equal marks
 * mean the same run.
 *
 * @param id that no other run has; empty for a run that version 0.1.0 began
 * @param worker the id of the worker that made the resource; empty outside the queue
 */
public record RunMark(String name, String id, String worker) {
    private static final SecureRandom RANDOM = new SecureRandom();

    public static RunMark of(String name, String id) {
        return new RunMark(name, id, "");
    }

    /** For a run or a worker: 64 random bits, in a form that is short enough to label a resource. */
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

package io.loligo.runner;

/** How a job ended. */
public sealed interface Verdict {
    Status status();

    /** Empty for a pass. */
    String reason();

    /** Whether this is evidence against the job, which no other try may replace. */
    default boolean isConclusiveFailure() {
        return this instanceof Failed || (this instanceof Dead dead && dead.cause() == Cause.OTHER);
    }

    /** The last of what the failing command printed. Empty unless a command failed. */
    default String output() {
        return "";
    }

    /** Whether this is the same failure as the other, perhaps with more said about it, such as the test cases that failed. */
    default boolean elaborates(Verdict first) {
        return status() == first.status() && reason().startsWith(first.reason());
    }

    /** From what the store or the archive has. {@code cause} matters only to a dead job. */
    static Verdict of(Status status, String reason, String output, Cause cause) {
        return switch (status) {
            case PASS -> new Passed();
            case FAIL -> new Failed(reason, output);
            default -> new Dead(reason, cause);
        };
    }

    /** Every command was seen to exit 0. */
    record Passed() implements Verdict {
        @Override
        public Status status() {
            return Status.PASS;
        }

        @Override
        public String reason() {
            return "";
        }
    }

    /**
     * The test is at fault.
     *
     * @param output the last of what the failing command printed
     */
    record Failed(String reason, String output) implements Verdict {
        @Override
        public Status status() {
            return Status.FAIL;
        }
    }

    /** The infrastructure broke, or someone stopped the job, so nothing is known about the code under test. */
    record Dead(String reason, Cause cause) implements Verdict {
        @Override
        public Status status() {
            return Status.DEAD;
        }
    }

    /** Why a job is dead. */
    enum Cause {
        /** Fresh machines may help. */
        INFRASTRUCTURE,
        /** The job was cut short or never started, and can be resumed. */
        STOPPED,
        /** Another try would end the same way. */
        OTHER
    }
}

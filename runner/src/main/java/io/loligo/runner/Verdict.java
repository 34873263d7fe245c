package io.loligo.runner;

/** How a job ended. */
public sealed interface Verdict {
    Status status();

    /** Returns why the job did not pass, or the empty string for a pass. */
    String reason();

    /** Whether this verdict is a real failure of the job, which the result of another attempt must not replace. */
    default boolean isConclusiveFailure() {
        return this instanceof Failed || (this instanceof Dead dead && dead.cause() == Cause.OTHER);
    }

    /** Returns the end of the failing command's output, or the empty string if no command failed. */
    default String output() {
        return "";
    }

    /**
     * Whether this is the same failure as {@code first}, perhaps with more detail, such as the test cases that failed.
     */
    default boolean elaborates(Verdict first) {
        return status() == first.status() && reason().startsWith(first.reason());
    }

    /** Rebuilds a verdict from its fields in the store or the archive. {@code cause} is used only for a dead job. */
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
     * The test found a problem.
     *
     * @param output the end of the failing command's output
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
        /** The infrastructure broke, so a retry on fresh machines may help. */
        INFRASTRUCTURE,
        /** The job was cut short or never started, and can be resumed. */
        STOPPED,
        /** A retry would end the same way. */
        OTHER
    }
}

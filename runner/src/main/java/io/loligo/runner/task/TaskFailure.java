package io.loligo.runner.task;

/** The test has failed. The message becomes the job's {@code failure_reason}. */
public final class TaskFailure extends RuntimeException {
    private final String output;

    public TaskFailure(String reason) {
        this(reason, "");
    }

    public TaskFailure(String reason, String output) {
        super(reason);
        this.output = output;
    }

    /** Returns the last lines that the failing command printed. */
    public String output() {
        return output;
    }
}

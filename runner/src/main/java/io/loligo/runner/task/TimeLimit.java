package io.loligo.runner.task;

import io.loligo.provisioner.waiting.Deadline;
import java.time.Duration;

/** A timeout that has started to run. Its string form is the full duration, such as "5m", for use in messages. */
public final class TimeLimit {
    private final Deadline deadline;

    private TimeLimit(Deadline deadline) {
        this.deadline = deadline;
    }

    public static TimeLimit after(Duration allowed) {
        return new TimeLimit(Deadline.after(allowed));
    }

    public Duration remaining() {
        return deadline.remaining();
    }

    public boolean passed() {
        return deadline.passed();
    }

    /** Sleeps before a retry, a little longer each time. Returns false at once if there is no time left to retry. */
    public boolean pause() throws InterruptedException {
        return deadline.pause();
    }

    /** Like {@link #pause()}, but sleeps for the given time. */
    public boolean pause(Duration wanted) throws InterruptedException {
        return deadline.pause(wanted);
    }

    @Override
    public String toString() {
        return deadline.toString();
    }
}

package io.loligo.runner.task;

import io.loligo.provisioner.waiting.Deadline;
import java.time.Duration;

/** A time limit that has started to run. As text it is the whole limit, such as "5m", for a message. */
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

    /** Sleeps before another try, a little longer each time. Returns false, at once, if no time is left for one. */
    public boolean pause() throws InterruptedException {
        return deadline.pause();
    }

    /** As {@link #pause()}, for this long. */
    public boolean pause(Duration wanted) throws InterruptedException {
        return deadline.pause(wanted);
    }

    @Override
    public String toString() {
        return deadline.toString();
    }
}

package io.loligo.provisioner.waiting;

import io.loligo.facets.Words;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;

/** A time limit that is counting down. It also provides exponential back-off for retries. */
public final class Deadline {
    private static final long FIRST_PAUSE_MILLIS = 50;
    private static final long LONGEST_PAUSE_MILLIS = 3000;

    private final Duration allowed;
    private final long start = System.nanoTime();
    private final AtomicLong pauseMillis = new AtomicLong(FIRST_PAUSE_MILLIS);

    private Deadline(Duration allowed) {
        this.allowed = allowed;
    }

    public static Deadline after(Duration allowed) {
        return new Deadline(allowed);
    }

    public Duration remaining() {
        Duration left = allowed.minusNanos(System.nanoTime() - start);
        return left.isNegative() ? Duration.ZERO : left;
    }

    public boolean passed() {
        return remaining().isZero();
    }

    /** Sleeps before another try, with jitter. Returns false, at once, if there is no time left for one. */
    public boolean pause() throws InterruptedException {
        long pause = pauseMillis.getAndUpdate(last -> Math.min(LONGEST_PAUSE_MILLIS, last * 3 / 2));
        return pause(Duration.ofMillis(ThreadLocalRandom.current().nextLong(pause * 3 / 4, pause + 1)));
    }

    public boolean pause(Duration wanted) throws InterruptedException {
        if (passed()) {
            return false;
        }
        Thread.sleep(Math.min(wanted.toMillis(), remaining().toMillis() + 1));
        return true;
    }

    /** Formats the full time limit, not the time remaining, for use in messages. */
    @Override
    public String toString() {
        return Words.duration(allowed);
    }
}

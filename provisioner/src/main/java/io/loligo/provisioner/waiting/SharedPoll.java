package io.loligo.provisioner.waiting;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** One question that many threads keep asking. They share its answers, so more of them make no more requests. */
public final class SharedPoll<T> {
    private static final long SPACING_NANOS = Duration.ofMillis(100).toNanos();
    /** A cloud that is slow to answer is asked less often: it spends at most a third of its time on this poll. */
    private static final int REST_PER_ANSWER = 2;

    public interface Question<T> {
        T ask() throws InterruptedException;
    }

    private final Question<T> question;
    private final ReentrantLock asking = new ReentrantLock(true);
    private @Nullable T answer;
    private long askedAt;
    private long nextAllowed = System.nanoTime();

    public SharedPoll(Question<T> question) {
        this.question = question;
    }

    /** An answer to a question that was put after this call began. */
    public T fresh() throws InterruptedException {
        long wantedAt = System.nanoTime();
        asking.lockInterruptibly();
        try {
            if (answer == null || askedAt - wantedAt < 0) {
                TimeUnit.NANOSECONDS.sleep(nextAllowed - System.nanoTime());
                long start = System.nanoTime();
                answer = question.ask();
                askedAt = start;
                long end = System.nanoTime();
                nextAllowed =
                        end + Math.min(30 * SPACING_NANOS, Math.max(SPACING_NANOS, REST_PER_ANSWER * (end - start)));
            }
            return answer;
        } finally {
            asking.unlock();
        }
    }
}

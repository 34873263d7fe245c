package io.loligo.provisioner.waiting;

import io.loligo.provisioner.UnavailableException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** One list that many threads keep asking for. They share its answers, so more of them make no more requests. */
public final class SharedPoll<T> {
    private static final long SHORTEST_REST = Duration.ofMillis(100).toNanos();
    private static final long LONGEST_REST = Duration.ofSeconds(3).toNanos();

    /** A long list takes several requests, and so a longer rest. */
    private static final int PAGE = 100;

    private record Answer<T>(List<T> list, @Nullable UnavailableException failure, long askedAt, long endedAt) {}

    private final Concurrently.Call<List<T>> question;
    private final ReentrantLock lock = new ReentrantLock();
    private final Condition changed = lock.newCondition();
    private Answer<T> last =
            new Answer<>(List.of(), null, System.nanoTime() - LONGEST_REST, System.nanoTime() - LONGEST_REST);
    private long stirredAt = System.nanoTime();
    private boolean asking;

    public SharedPoll(Concurrently.Call<List<T>> question) {
        this.question = question;
    }

    /** An answer to a question that is put soon, and after this call began. */
    public List<T> fresh() throws InterruptedException {
        lock.lockInterruptibly();
        try {
            long restBefore = rest();
            stirredAt = System.nanoTime();
            if (rest() < restBefore) {
                changed.signalAll();
            }
        } finally {
            lock.unlock();
        }
        return next();
    }

    /** As {@link #fresh}, for one who has been waiting for a change. The longer no one starts to wait, the slower the answers come. */
    public List<T> next() throws InterruptedException {
        long wantedAt = System.nanoTime();
        lock.lockInterruptibly();
        try {
            while (last.askedAt - wantedAt < 0) {
                long wait = last.endedAt + rest() - System.nanoTime();
                if (asking || wait > 0) {
                    changed.awaitNanos(asking ? LONGEST_REST : wait);
                } else {
                    ask();
                }
            }
            if (last.failure != null) {
                throw last.failure;
            }
            return last.list;
        } finally {
            lock.unlock();
        }
    }

    /** A cloud that is slow to answer spends at most a third of its time on this poll. */
    private long rest() {
        long forTheCloud = Math.max(SHORTEST_REST * (1 + last.list.size() / PAGE), 2 * (last.endedAt - last.askedAt));
        return Math.min(LONGEST_REST, Math.max(forTheCloud, (last.endedAt - stirredAt) / 10));
    }

    private void ask() throws InterruptedException {
        Answer<T> answer = last;
        long start = System.nanoTime();
        asking = true;
        lock.unlock();
        try {
            answer = new Answer<>(question.get(), null, start, System.nanoTime());
        } catch (UnavailableException e) {
            answer = new Answer<>(List.of(), e, start, System.nanoTime());
        } finally {
            lock.lock();
            last = answer;
            asking = false;
            changed.signalAll();
        }
    }
}

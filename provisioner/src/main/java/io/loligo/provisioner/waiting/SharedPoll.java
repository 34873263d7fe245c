package io.loligo.provisioner.waiting;

import io.loligo.provisioner.UnavailableException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** Polls one list on behalf of many threads. They share each response, so more threads do not cause more requests. */
public final class SharedPoll<T> {
    private static final long SHORTEST_INTERVAL = Duration.ofMillis(100).toNanos();
    private static final long LONGEST_INTERVAL = Duration.ofSeconds(3).toNanos();

    /** A long list takes several requests, so the interval between polls grows for each this many items. */
    private static final int PAGE = 100;

    /** A list of up to this many items costs the cloud little, so {@link #fresh} does not slow down for it. */
    private static final int SHORT_LIST = 5;

    private record Answer<T>(List<T> list, @Nullable UnavailableException failure, long askedAt, long endedAt) {}

    private final Concurrently.Call<List<T>> fetchList;
    private final ReentrantLock lock = new ReentrantLock();
    private final Condition changed = lock.newCondition();
    private Answer<T> last =
            new Answer<>(List.of(), null, System.nanoTime() - LONGEST_INTERVAL, System.nanoTime() - LONGEST_INTERVAL);
    private long rateResetAt = System.nanoTime();
    private boolean asking;

    public SharedPoll(Concurrently.Call<List<T>> fetchList) {
        this.fetchList = fetchList;
    }

    /** Returns the list from a poll that starts after this call, and resets polling to its fastest rate. */
    public List<T> fresh() throws InterruptedException {
        lock.lockInterruptibly();
        try {
            long intervalBefore = interval();
            rateResetAt = System.nanoTime();
            if (interval() < intervalBefore) {
                changed.signalAll();
            }
        } finally {
            lock.unlock();
        }
        return poll(true);
    }

    /**
     * Like {@link #fresh}, but does not reset the rate, so polling slows while only this method is called. Use it when
     * waiting for a change.
     */
    public List<T> next() throws InterruptedException {
        return poll(false);
    }

    private List<T> poll(boolean isUrgent) throws InterruptedException {
        long wantedAt = System.nanoTime();
        lock.lockInterruptibly();
        try {
            while (last.askedAt - wantedAt < 0) {
                long interval = isUrgent && last.list.size() <= SHORT_LIST ? SHORTEST_INTERVAL : interval();
                long wait = last.endedAt + interval - System.nanoTime();
                if (asking || wait > 0) {
                    changed.awaitNanos(asking ? LONGEST_INTERVAL : wait);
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

    /**
     * Returns the interval before the next poll. Up to the maximum, it is at least twice the last poll's duration, to
     * spare a slow cloud.
     */
    private long interval() {
        long minimum = Math.max(SHORTEST_INTERVAL * (1 + last.list.size() / PAGE), 2 * (last.endedAt - last.askedAt));
        return Math.min(LONGEST_INTERVAL, Math.max(minimum, (last.endedAt - rateResetAt) / 10));
    }

    private void ask() throws InterruptedException {
        Answer<T> answer = last;
        long start = System.nanoTime();
        asking = true;
        lock.unlock();
        try {
            answer = new Answer<>(fetchList.get(), null, start, System.nanoTime());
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

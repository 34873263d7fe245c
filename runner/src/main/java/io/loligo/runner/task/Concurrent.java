package io.loligo.runner.task;

import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.provisioner.waiting.ReportedWait;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Supplier;

/**
 * Runs work on other threads. Each method returns only when all of its threads have ended, and passes their failures on
 * to the caller.
 */
public final class Concurrent {
    /** A timeout that never expires, for a wait that the job's own time limit will end. */
    public static final Duration FOR_EVER = Concurrently.FOR_EVER;

    private Concurrent() {}

    public interface Function<T, R> {
        R apply(T item) throws InterruptedException;
    }

    /**
     * Applies the function to all items in parallel, and returns the results. The first failure interrupts the other
     * threads, and is thrown when they have ended.
     */
    public static <T, R> List<R> map(List<T> items, Function<T, R> work) throws InterruptedException {
        return Concurrently.map(items, work::apply);
    }

    /**
     * Runs the action on all items in parallel, as a clean-up should: a failure does not stop the other threads. The
     * first failure is thrown when all have ended.
     */
    public static <T> void onEach(Collection<T> items, Context.Action<T> action) throws InterruptedException {
        Queue<RuntimeException> failures = new ConcurrentLinkedQueue<>();
        Concurrently.forEach(items, item -> {
            try {
                action.apply(item);
            } catch (RuntimeException e) {
                failures.add(e);
            }
        });
        if (!failures.isEmpty()) {
            throw failures.remove();
        }
    }

    /**
     * Runs the work with a timeout. If the timeout expires, interrupts the work, waits for it to end, and returns
     * false.
     */
    public static boolean within(Duration limit, Context.Work work) throws InterruptedException {
        return Concurrently.within(limit, work::run);
    }

    /**
     * Runs the work to its end even if the caller is interrupted, and leaves that interrupt pending. The work therefore
     * needs timeouts of its own.
     */
    public static void shielded(Context.Work work) {
        Concurrently.shielded(work::run);
    }

    /**
     * Runs work that may wait for long. After 30 seconds, and then at growing intervals, the job tells the user what it
     * is waiting for.
     *
     * @param forWhat completes the sentence "Still waiting for"
     * @param lastSeen returns the latest state to show, or an empty string; it is called from another thread
     */
    public static void reportingWait(String forWhat, Supplier<String> lastSeen, Context.Work work)
            throws InterruptedException {
        try (ReportedWait wait = ReportedWait.start(forWhat, lastSeen)) {
            work.run();
        }
    }
}

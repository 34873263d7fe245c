package io.loligo.runner.task;

import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.provisioner.waiting.ReportedWait;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Supplier;

/** Work on other threads. Each method returns only when all of its threads have ended, and loses nothing that they throw. */
public final class Concurrent {
    /** For a wait that the job's own time limit ends. */
    public static final Duration FOR_EVER = Concurrently.FOR_EVER;

    private Concurrent() {}

    public interface Function<T, R> {
        R apply(T item) throws InterruptedException;
    }

    /** On each item at once. The first failure interrupts the others, and is thrown when they have ended. */
    public static <T, R> List<R> map(List<T> items, Function<T, R> work) throws InterruptedException {
        return Concurrently.map(items, work::apply);
    }

    /** On each item at once. This is for clean-ups: a failure stops no other, and the first is thrown when all have ended. */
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

    /** Interrupts the work if it outlasts the limit, waits for it to end, and then returns false. */
    public static boolean within(Duration limit, Context.Work work) throws InterruptedException {
        return Concurrently.within(limit, work::run);
    }

    /** An interrupt of the caller does not reach the work, and is still pending afterwards. The work must limit its own waits. */
    public static void shielded(Context.Work work) {
        Concurrently.shielded(work::run);
    }

    /**
     * Runs work that waits for something. After 30 seconds, and at growing intervals, the job says what it waits for.
     *
     * @param forWhat continues the sentence "Still waiting for"
     * @param lastSeen is called from another thread, and may give an empty text
     */
    public static void reportingWait(String forWhat, Supplier<String> lastSeen, Context.Work work)
            throws InterruptedException {
        try (ReportedWait wait = ReportedWait.start(forWhat, lastSeen)) {
            work.run();
        }
    }
}

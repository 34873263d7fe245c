package io.loligo.facets.script;

import static java.util.Objects.requireNonNull;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import java.time.Duration;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Times out Lua code that is stuck in a native function, such as a pattern match that backtracks for ever. */
public final class Watchdog {
    private static final long POLL_MILLIS = 100;

    private record Watched(long since, Function<String, InputException> problem) {}

    private final Duration limit;
    private volatile @Nullable Watched watched;

    public Watchdog(Duration limit) {
        this.limit = limit;
    }

    /**
     * Runs the work on another thread and waits for it, because stuck native code can only be abandoned, not stopped.
     */
    public void guard(Runnable work) throws InterruptedException {
        FutureTask<Boolean> task = new FutureTask<>(work, true);
        Thread worker = new Thread(task, "expansion");
        worker.setDaemon(true);
        worker.start();
        try {
            for (; !task.isDone(); worker.join(POLL_MILLIS)) {
                Watched now = watched;
                if (now != null && System.nanoTime() - now.since > limit.toNanos()) {
                    throw now.problem.apply("it did not end within " + Words.duration(limit));
                }
            }
            task.get();
        } catch (ExecutionException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw (RuntimeException) requireNonNull(e.getCause());
        } finally {
            task.cancel(true);
        }
    }

    <T> T timed(Function<String, InputException> problem, Supplier<T> lua) {
        watched = new Watched(System.nanoTime(), problem);
        try {
            return lua.get();
        } finally {
            watched = null;
        }
    }
}

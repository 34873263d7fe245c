package io.loligo.provisioner.waiting;

import com.google.common.base.Throwables;
import com.google.common.util.concurrent.Futures;
import io.loligo.provisioner.UnavailableException;
import java.lang.reflect.UndeclaredThrowableException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.slf4j.LoggerFactory;

/**
 * Runs an action on its own thread while the caller does something else. Anything that the action throws is captured
 * for the caller.
 */
public final class Background {
    private static final AtomicInteger THREADS = new AtomicInteger();

    private final CompletableFuture<Optional<Throwable>> ended = new CompletableFuture<>();
    private final AtomicBoolean failureTaken = new AtomicBoolean();
    private final Thread thread;

    private Background(String name, Concurrently.Action action) {
        // A FutureTask keeps every Throwable, also a checked one that code in another language throws undeclared.
        FutureTask<Boolean> task = new FutureTask<>(() -> {
            action.run();
            return true;
        });
        this.thread = new Thread(
                () -> {
                    task.run();
                    ended.complete(failureOf(task));
                },
                name + "-" + THREADS.incrementAndGet());
    }

    private static Optional<Throwable> failureOf(Future<?> finished) {
        try {
            Futures.getDone(finished);
            return Optional.empty();
        } catch (ExecutionException e) {
            return Optional.ofNullable(e.getCause());
        }
    }

    /** Starts the action on a new thread, whose name begins with {@code name}. */
    public static Background start(String name, Concurrently.Action action) {
        Background work = new Background(name, action);
        work.thread.start();
        return work;
    }

    /**
     * Runs the action repeatedly, with a pause before each run. Failures are logged and do not stop it, since a
     * heartbeat must continue.
     */
    public static Background every(Duration pause, String name, Concurrently.Action action) {
        return start(name, () -> {
            while (true) {
                Thread.sleep(pause.toMillis());
                try {
                    action.run();
                } catch (UnavailableException e) {
                    LoggerFactory.getLogger(Background.class).debug("To be tried again: {}", e.getMessage());
                } catch (RuntimeException | Error e) {
                    report(name, e);
                }
            }
        });
    }

    /**
     * Waits for the work, and rethrows its failure. Returns false if the limit passes or {@code alarm} completes first.
     */
    public boolean await(Duration limit, CompletableFuture<?> alarm) throws InterruptedException {
        try {
            CompletableFuture.anyOf(ended, alarm).get(limit.toMillis(), TimeUnit.MILLISECONDS);
        } catch (ExecutionException | TimeoutException e) {
            return false;
        }
        if (!ended.isDone()) {
            return false;
        }
        failureTaken.set(true);
        Optional<Throwable> failure = ended.join();
        if (failure.isPresent()) {
            throw rethrown(failure.get());
        }
        return true;
    }

    /** Interrupts the work and waits for it to end. An interrupt of the caller is still pending afterwards. */
    public void stop() {
        stop(failure -> report(thread.getName(), failure));
    }

    /**
     * Like {@link #stop()}, but passes {@code onUnreported} any failure that {@link #await} has not thrown, other than
     * the interrupt.
     */
    public void stop(Consumer<Throwable> onUnreported) {
        interrupt();
        join().filter(failure -> !(failure instanceof InterruptedException) && !failureTaken.getAndSet(true))
                .ifPresent(onUnreported);
    }

    public void interrupt() {
        thread.interrupt();
    }

    /** Waits uninterruptibly for the work to end, and returns what it threw. */
    public Optional<Throwable> join() {
        return ended.join();
    }

    /** Calls the listener with what the work threw, once it has ended. */
    @SuppressWarnings("FutureReturnValueIgnored") // The listeners only pass a message on.
    public void whenEnded(Consumer<Optional<Throwable>> listener) {
        ended.thenAccept(listener);
    }

    /** Throws another thread's failure on this one. The return type lets a caller write {@code throw}. */
    public static RuntimeException rethrown(Throwable failure) throws InterruptedException {
        Throwables.throwIfUnchecked(failure);
        Throwables.throwIfInstanceOf(failure, InterruptedException.class);
        throw new UndeclaredThrowableException(failure, failure.toString());
    }

    private static void report(String name, Throwable failure) {
        LoggerFactory.getLogger(Background.class)
                .warn("The work of the thread {} failed: {}", name, failure.toString());
        LoggerFactory.getLogger(Background.class).debug("Its stack trace:", failure);
    }
}

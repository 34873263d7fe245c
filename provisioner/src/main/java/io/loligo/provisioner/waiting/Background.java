package io.loligo.provisioner.waiting;

import com.google.common.base.Throwables;
import com.google.common.util.concurrent.Uninterruptibles;
import io.loligo.provisioner.UnavailableException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.slf4j.LoggerFactory;

/** Work on a thread of its own, for a caller that has something else to do or to watch. */
public final class Background {
    private final CompletableFuture<Optional<Throwable>> ended = new CompletableFuture<>();
    private final Thread thread;

    private Background(Concurrently.Action action) {
        this.thread = new Thread(() -> {
            try {
                action.run();
                ended.complete(Optional.empty());
            } catch (InterruptedException | RuntimeException | Error failure) {
                ended.complete(Optional.of(failure));
            }
        });
    }

    public static Background start(Concurrently.Action action) {
        Background work = new Background(action);
        work.thread.start();
        return work;
    }

    /** After each pause. A service that cannot be used is tried again the next time. */
    public static Background every(Duration pause, Concurrently.Action action) {
        return start(() -> {
            while (true) {
                Thread.sleep(pause.toMillis());
                try {
                    action.run();
                } catch (UnavailableException e) {
                    LoggerFactory.getLogger(Background.class).debug("To be tried again: {}", e.getMessage());
                }
            }
        });
    }

    /** Waits for the work, and throws what it threw. Returns false if the limit or the alarm came first. */
    public boolean await(Duration limit, CompletableFuture<?> alarm) throws InterruptedException {
        try {
            CompletableFuture.anyOf(ended, alarm).get(limit.toMillis(), TimeUnit.MILLISECONDS);
        } catch (ExecutionException | TimeoutException e) {
            return false;
        }
        Optional<Throwable> failure = ended.getNow(Optional.empty());
        if (failure.isPresent()) {
            Throwables.throwIfUnchecked(failure.get());
            throw (InterruptedException) failure.get();
        }
        return ended.isDone();
    }

    /** Interrupts it and waits for it to end. An interrupt of the caller is still pending afterwards. */
    public void stop() {
        thread.interrupt();
        Uninterruptibles.joinUninterruptibly(thread);
    }
}

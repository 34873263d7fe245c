package io.loligo.runner.results.report;

import io.loligo.facets.Words;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.provisioner.waiting.ReportedWait;
import io.loligo.runner.Event;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredRun;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * Notifies followers on their own threads, so that they hold up no job. A follower's failure is only a warning, since
 * the results are in the archive.
 */
public final class ResultListeners implements AutoCloseable {
    private static final Duration TIMEOUT = Duration.ofMinutes(5);

    private final Map<ResultListener, ScheduledExecutorService> threads = new LinkedHashMap<>();
    private final Store store;
    private final Consumer<String> warnings;

    @SuppressWarnings("FutureReturnValueIgnored") // The task repeats until its executor is shut down.
    public ResultListeners(List<ResultListener> listeners, Store store, Consumer<String> warnings) {
        this.store = store;
        this.warnings = warnings;
        for (ResultListener listener : listeners) {
            ScheduledExecutorService thread = Executors.newSingleThreadScheduledExecutor();
            thread.scheduleWithFixedDelay(() -> attempt(listener::flush), 1, 1, TimeUnit.MINUTES);
            threads.put(listener, thread);
        }
    }

    public void begin(String run) {
        each(listener -> listener.begin(store.runs().find(run)));
    }

    /** Notifies the followers of an event, which must already be in the store. */
    public void on(String run, int job, Event event) {
        if (!threads.isEmpty() && (event instanceof Event.Entered || event instanceof Event.Closed)) {
            attempt(() -> {
                StoredRun stored = store.runs().find(run);
                store.jobs().get(run, job).ifPresent(now -> each(listener -> listener.changed(stored, now)));
            });
        }
    }

    private void each(Concurrently.Step<ResultListener> step) {
        threads.forEach((listener, thread) -> thread.execute(() -> attempt(() -> step.apply(listener))));
    }

    private void attempt(Concurrently.Action action) {
        try {
            action.run();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (RuntimeException e) {
            warnings.accept(Words.cause(e));
        }
    }

    /** Waits up to five minutes for each follower to finish its pending work. */
    @Override
    public void close() {
        each(ResultListener::flush);
        threads.values().forEach(ScheduledExecutorService::shutdown);
        attempt(() -> {
            try (ReportedWait wait = ReportedWait.start("the last uploads and reports")) {
                for (ScheduledExecutorService thread : threads.values()) {
                    thread.awaitTermination(TIMEOUT.toSeconds(), TimeUnit.SECONDS);
                }
            }
        });
        threads.values().forEach(ScheduledExecutorService::shutdownNow);
    }
}

package io.loligo.web;

import io.javalin.http.sse.SseClient;
import io.loligo.provisioner.waiting.Deadline;
import io.loligo.runner.store.Store;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.LoggerFactory;

/** Tells open pages that the store has changed. One look at the store serves them all. */
final class Changes implements AutoCloseable {
    private static final Duration INTERVAL = Duration.ofMillis(250);

    /** Only a write shows that a visitor has left. */
    private static final Duration REPEAT_AFTER = Duration.ofSeconds(15);

    private final Store store;
    private final Set<SseClient> viewers = ConcurrentHashMap.newKeySet();
    private final ScheduledExecutorService clock = Executors.newSingleThreadScheduledExecutor();
    private volatile Instant lastChange = Instant.now();
    private volatile long revision;
    private Deadline repeat = Deadline.after(REPEAT_AFTER);

    Changes(Store store) {
        this.store = store;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // It ends only when the clock is shut down.
    void start() {
        clock.scheduleWithFixedDelay(this::look, 0, INTERVAL.toMillis(), TimeUnit.MILLISECONDS);
    }

    void subscribe(SseClient viewer) {
        viewer.keepAlive();
        viewers.add(viewer);
        viewer.onClose(() -> viewers.remove(viewer));
        // The store may have changed since the page was rendered.
        tell(viewer);
    }

    Instant lastChange() {
        return lastChange;
    }

    private void look() {
        try {
            store.journal().settleAbandoned();
            long now = store.runs().revision();
            boolean changed = now != revision;
            if (changed) {
                revision = now;
                lastChange = Instant.now();
            }
            if (changed || repeat.passed()) {
                repeat = Deadline.after(REPEAT_AFTER);
                viewers.forEach(this::tell);
            }
        } catch (RuntimeException e) {
            LoggerFactory.getLogger(Changes.class).warn("Cannot look for changes", e);
        }
    }

    private void tell(SseClient viewer) {
        viewer.sendEvent("change", Long.toString(revision));
    }

    @Override
    public void close() {
        clock.shutdownNow();
        List.copyOf(viewers).forEach(SseClient::close);
    }
}

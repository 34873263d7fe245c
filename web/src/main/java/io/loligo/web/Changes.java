package io.loligo.web;

import io.javalin.http.sse.SseClient;
import io.loligo.provisioner.waiting.Deadline;
import io.loligo.runner.archive.SavedVerdicts;
import io.loligo.runner.schedule.Recovery;
import io.loligo.runner.store.Store;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.LoggerFactory;

/** Tells open pages that the store has changed. One look at the store serves them all. */
final class Changes implements AutoCloseable {
    private static final Duration INTERVAL = Duration.ofMillis(250);

    /** Only a write shows that a visitor has left. */
    private static final Duration REPEAT_AFTER = Duration.ofSeconds(15);

    /** Each viewer fetches its page when told, so the more there are, the less often they are told. */
    private static final Duration REST_PER_VIEWER = Duration.ofMillis(50);

    private final Store store;
    /** For each, whether a message is on its way. One that has stalled holds up only its own. */
    private final Map<SseClient, AtomicBoolean> viewers = new ConcurrentHashMap<>();

    private final ExecutorService senders = Executors.newCachedThreadPool();
    private Deadline rest = Deadline.after(Duration.ZERO);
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
        viewers.put(viewer, new AtomicBoolean());
        viewer.onClose(() -> viewers.remove(viewer));
        // The store may have changed since the page was rendered.
        tell(viewer);
    }

    Instant lastChange() {
        return lastChange;
    }

    private void look() {
        try {
            new Recovery(store, new SavedVerdicts(), note -> {}).endAbandonedRuns();
            long now = store.runs().revision();
            boolean changed = now != revision && rest.passed();
            if (changed) {
                revision = now;
                lastChange = Instant.now();
            }
            if (changed || repeat.passed()) {
                repeat = Deadline.after(REPEAT_AFTER);
                rest = Deadline.after(REST_PER_VIEWER.multipliedBy(viewers.size()));
                viewers.keySet().forEach(this::tell);
            }
        } catch (RuntimeException e) {
            LoggerFactory.getLogger(Changes.class).warn("Cannot look for changes", e);
        }
    }

    private void tell(SseClient viewer) {
        AtomicBoolean busy = viewers.get(viewer);
        if (busy != null && !busy.getAndSet(true)) {
            senders.execute(() -> {
                viewer.sendEvent("change", Long.toString(revision));
                busy.set(false);
            });
        }
    }

    @Override
    public void close() {
        clock.shutdownNow();
        senders.shutdownNow();
        List.copyOf(viewers.keySet()).forEach(SseClient::close);
    }
}

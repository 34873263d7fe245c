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

/** Notifies open pages when the store changes. One poll of the store serves all of them. */
final class Changes implements AutoCloseable {
    private static final Duration INTERVAL = Duration.ofMillis(250);

    /** How often to send an event even without a change. Only a write reveals that a client has disconnected. */
    private static final Duration REPEAT_AFTER = Duration.ofSeconds(15);

    /** Each viewer adds this much to the delay between notifications, since every notified viewer fetches its page. */
    private static final Duration DELAY_PER_VIEWER = Duration.ofMillis(50);

    private final Store store;
    /** Whether a message is being sent to each viewer. A stalled viewer blocks only its own messages. */
    private final Map<SseClient, AtomicBoolean> viewers = new ConcurrentHashMap<>();

    private final ExecutorService senders = Executors.newCachedThreadPool();
    private Deadline nextNotification = Deadline.after(Duration.ZERO);
    private final ScheduledExecutorService clock = Executors.newSingleThreadScheduledExecutor();
    private volatile Instant lastChange = Instant.now();
    private volatile long revision;
    private Deadline repeat = Deadline.after(REPEAT_AFTER);

    Changes(Store store) {
        this.store = store;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The task ends only when its executor is shut down.
    void start() {
        clock.scheduleWithFixedDelay(this::poll, 0, INTERVAL.toMillis(), TimeUnit.MILLISECONDS);
    }

    void subscribe(SseClient viewer) {
        viewer.keepAlive();
        viewers.put(viewer, new AtomicBoolean());
        viewer.onClose(() -> viewers.remove(viewer));
        // The store may have changed since the page was rendered.
        notifyViewer(viewer);
    }

    Instant lastChange() {
        return lastChange;
    }

    private void poll() {
        try {
            new Recovery(store, new SavedVerdicts(), note -> {}).endAbandonedRuns();
            long now = store.runs().revision();
            boolean changed = now != revision && nextNotification.passed();
            if (changed) {
                revision = now;
                lastChange = Instant.now();
            }
            if (changed || repeat.passed()) {
                repeat = Deadline.after(REPEAT_AFTER);
                nextNotification = Deadline.after(DELAY_PER_VIEWER.multipliedBy(viewers.size()));
                viewers.keySet().forEach(this::notifyViewer);
            }
        } catch (RuntimeException e) {
            LoggerFactory.getLogger(Changes.class).warn("Cannot look for changes", e);
        }
    }

    private void notifyViewer(SseClient viewer) {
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

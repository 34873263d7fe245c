package io.loligo.provisioner.waiting;

import static java.util.Objects.requireNonNullElse;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import io.loligo.facets.Words;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A wait that tells the user what it is for, and what it last saw, once it has lasted 30 seconds. The report is
 * repeated at growing intervals. It comes from a timer, so it also arrives while the waiting thread is blocked.
 */
public final class ReportedWait implements AutoCloseable {
    private static final Duration FIRST_REPORT = Duration.ofSeconds(30);
    private static final Duration LONGEST_INTERVAL = Duration.ofMinutes(10);

    /** The listener for this thread. Child threads inherit it, so a wait deep inside a job is reported to that job. */
    private static final InheritableThreadLocal<Audience> AUDIENCE = new InheritableThreadLocal<>();

    private static final ScheduledThreadPoolExecutor TIMER = newTimer();

    private final String forWhat;
    private final Audience audience = audience();
    private final long start = System.nanoTime();
    private volatile Supplier<String> lastSeen;
    private @Nullable ScheduledFuture<?> next;

    private record Audience(Consumer<String> listener, Duration firstReport) {}

    /** Closing a scope restores the listener that the thread had before. */
    public interface Scope extends AutoCloseable {
        @Override
        void close();
    }

    private ReportedWait(String forWhat, Supplier<String> lastSeen) {
        this.forWhat = forWhat;
        this.lastSeen = lastSeen;
    }

    /** Starts a wait. {@code forWhat} completes the sentence "Still waiting for". */
    public static ReportedWait start(String forWhat) {
        return start(forWhat, () -> "");
    }

    public static ReportedWait start(String forWhat, Supplier<String> lastSeen) {
        ReportedWait wait = new ReportedWait(forWhat, lastSeen);
        wait.schedule(wait.audience.firstReport);
        return wait;
    }

    /** Sends the reports of this thread, and of the threads that it starts, to a listener that must not block. */
    public static Scope reportTo(Consumer<String> listener) {
        return reportTo(listener, audience().firstReport);
    }

    public static Scope reportTo(Consumer<String> listener, Duration firstReport) {
        Audience before = audience();
        AUDIENCE.set(new Audience(listener, firstReport));
        return () -> AUDIENCE.set(before);
    }

    public void saw(String state) {
        lastSeen = () -> state;
    }

    private static Audience audience() {
        return requireNonNullElse(AUDIENCE.get(), new Audience(report -> {}, FIRST_REPORT));
    }

    private synchronized void schedule(Duration delay) {
        next = TIMER.schedule(this::report, delay.toNanos(), TimeUnit.NANOSECONDS);
    }

    private void report() {
        Duration waited = Duration.ofNanos(System.nanoTime() - start);
        synchronized (this) {
            if (next == null) {
                return;
            }
            schedule(Collections.min(List.of(waited, LONGEST_INTERVAL)));
        }
        String seen = lastSeen.get().strip().replaceAll("\\.$", "");
        audience.listener.accept("Still waiting for " + forWhat + ", after " + Words.duration(waited) + "."
                + (seen.isEmpty() ? "" : " Last seen: " + seen + "."));
    }

    private static ScheduledThreadPoolExecutor newTimer() {
        ScheduledThreadPoolExecutor timer = new ScheduledThreadPoolExecutor(
                1,
                new ThreadFactoryBuilder()
                        .setDaemon(true)
                        .setNameFormat("wait-reports")
                        .build());
        timer.setRemoveOnCancelPolicy(true);
        return timer;
    }

    @Override
    public synchronized void close() {
        if (next != null) {
            next.cancel(false);
            next = null;
        }
    }
}

package io.loligo.runner.schedule;

import com.google.common.util.concurrent.Uninterruptibles;
import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Background;
import io.loligo.provisioner.waiting.Concurrently;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/**
 * Drives a scheduler in real time. Each source of machines, the recording of events and the watch for kills has a thread,
 * so that none of them can hold up another.
 */
public final class SchedulerThreads {
    private static final Duration AFTER_STORE_ERROR = Duration.ofSeconds(1);

    private final Scheduler scheduler;
    private final EventRecorder recorder;
    private final Duration poll;
    private final List<Semaphore> wakeUps = new CopyOnWriteArrayList<>();
    private final Semaphore eventsWaiting = new Semaphore(0);
    private final Queue<Throwable> faults = new ConcurrentLinkedQueue<>();
    private volatile boolean ending;

    /** {@code poll} is how often to look for what nothing announces, such as a request to kill. */
    public SchedulerThreads(Scheduler scheduler, EventRecorder recorder, Duration poll) {
        this.scheduler = scheduler;
        this.recorder = recorder;
        this.poll = poll;
        scheduler.onChange(this::wake);
        recorder.onWork(eventsWaiting::release);
    }

    /** Something has changed outside the scheduler, such as the queue. */
    public void wake() {
        wakeUps.forEach(Semaphore::release);
    }

    /**
     * Returns when every job has ended and has been recorded. An interrupt unwinds the running jobs, starts no more, and is
     * still pending afterwards.
     *
     * @param interruptReason what a job that an interrupt stops is told
     * @param housekeeping runs now and then
     */
    public void run(String interruptReason, Runnable housekeeping) {
        Background recording = Background.start("event-recorder", this::record);
        List<Background> admitting = scheduler.pools().stream()
                .map(pool -> repeat("admission", pool::admit))
                .toList();
        Background supervising = repeat("supervision", () -> {
            scheduler.supervise();
            housekeeping.run();
            return poll;
        });
        boolean interrupted = awaitDone(interruptReason);
        try {
            admitting.forEach(Background::stop);
            Concurrently.shielded(scheduler::close);
        } finally {
            ending = true;
            eventsWaiting.release();
            supervising.interrupt();
            interrupted |= awaitRecorded(recording, interrupted);
            supervising.stop();
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
        if (!faults.isEmpty()) {
            throw new IllegalStateException("The scheduler failed: " + faults.peek(), faults.peek());
        }
    }

    /** Returns whether this thread was interrupted. The wait ends since every job has a time limit. */
    private boolean awaitDone(String interruptReason) {
        Semaphore wakeUp = newWakeUp();
        boolean interrupted = false;
        while (true) {
            try {
                if (Thread.interrupted()) {
                    throw new InterruptedException();
                } else if (isDone()) {
                    return interrupted;
                }
                rest(wakeUp, poll);
            } catch (InterruptedException e) {
                interrupted = true;
                scheduler.stop(interruptReason);
            }
        }
    }

    private boolean isDone() {
        try {
            return scheduler.isDone();
        } catch (UnavailableException e) {
            return false;
        }
    }

    /** The store's own patience limits the wait, and an interrupt shortens that. Returns whether there was one. */
    private static boolean awaitRecorded(Background recording, boolean hurries) {
        try {
            if (!hurries) {
                recording.await(Concurrently.FOR_EVER, new CompletableFuture<>());
            }
            return false;
        } catch (InterruptedException e) {
            return true;
        } finally {
            recording.stop();
        }
    }

    /** At the end, one more failure ends the recording. The archive has the verdicts, and recovery takes them from there. */
    private void record() {
        while (true) {
            boolean last = ending;
            try {
                boolean wrote = false;
                while (recorder.writeNext()) {
                    wrote = true;
                }
                if (last) {
                    return;
                } else if (wrote && scheduler.jobs.isShared() && scheduler.hasRoom()) {
                    // A job may have gone back to the queue, or have been its last.
                    wake();
                }
                restUninterruptibly(poll);
            } catch (UnavailableException e) {
                if (last) {
                    scheduler.listener.trouble(Words.cause(e));
                    return;
                }
                Uninterruptibles.sleepUninterruptibly(AFTER_STORE_ERROR);
            }
        }
    }

    private void restUninterruptibly(Duration limit) {
        if (Uninterruptibles.tryAcquireUninterruptibly(eventsWaiting, limit)) {
            eventsWaiting.drainPermits();
        }
    }

    /** The step returns how soon it wants to run again. */
    private Background repeat(String name, Concurrently.Call<Duration> step) {
        Semaphore wakeUp = newWakeUp();
        return Background.start(name, () -> {
            while (true) {
                try {
                    rest(wakeUp, Collections.min(List.of(step.get(), poll)));
                } catch (UnavailableException e) {
                    Thread.sleep(AFTER_STORE_ERROR.toMillis());
                } catch (RuntimeException | Error e) {
                    faults.add(e);
                    scheduler.stop("stopped by a fault in Loligo");
                    return;
                }
            }
        });
    }

    private Semaphore newWakeUp() {
        Semaphore wakeUp = new Semaphore(0);
        wakeUps.add(wakeUp);
        return wakeUp;
    }

    private static void rest(Semaphore wakeUp, Duration limit) throws InterruptedException {
        if (wakeUp.tryAcquire(limit.toMillis(), TimeUnit.MILLISECONDS)) {
            wakeUp.drainPermits();
        }
    }
}

package io.loligo.runner.schedule;

import com.google.common.util.concurrent.Uninterruptibles;
import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Background;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.store.Store;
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
 * Drives a scheduler in real time. Each machine source has its own thread, as do recording events and polling for
 * kills, so that none can delay another.
 */
public final class SchedulerThreads {
    private static final Duration AFTER_STORE_ERROR = Duration.ofSeconds(1);

    private final Scheduler scheduler;
    private final EventRecorder recorder;
    private final Store store;
    private final Duration poll;
    private final List<Semaphore> wakeUps = new CopyOnWriteArrayList<>();
    private final Semaphore eventsWaiting = new Semaphore(0);
    private final Queue<Throwable> faults = new ConcurrentLinkedQueue<>();
    private volatile boolean ending;

    /** Takes the interval at which to poll for changes that send no signal, such as a kill request. */
    public SchedulerThreads(Scheduler scheduler, EventRecorder recorder, Store store, Duration poll) {
        this.scheduler = scheduler;
        this.recorder = recorder;
        this.store = store;
        this.poll = poll;
        scheduler.onChange(this::wake);
        recorder.onWork(eventsWaiting::release);
    }

    /** Wakes the threads after a change outside the scheduler, such as in the queue. */
    public void wake() {
        wakeUps.forEach(Semaphore::release);
    }

    /**
     * Returns when every job has ended and has been recorded. An interrupt unwinds the running jobs and starts no more,
     * and the interrupt flag is set again on return.
     *
     * @param interruptReason the reason to record for jobs that an interrupt stops
     * @param housekeeping runs at each poll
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
            Concurrently.shielded(scheduler::close, store::startShutdown);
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

    /**
     * Waits until the scheduler is done, and returns whether this thread was interrupted. It needs no timeout, since
     * every job has one.
     */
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
                awaitWakeUp(wakeUp, poll);
            } catch (InterruptedException e) {
                interrupted = true;
                store.startShutdown();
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

    /**
     * Waits for the remaining writes, and returns whether it was interrupted. The store's own timeout limits the wait,
     * and an interrupt shortens it.
     */
    private boolean awaitRecorded(Background recording, boolean hurries) {
        try {
            if (!hurries) {
                recording.await(Concurrently.FOR_EVER, new CompletableFuture<>());
            }
            return false;
        } catch (InterruptedException e) {
            store.startShutdown();
            return true;
        } finally {
            recording.stop();
        }
    }

    /**
     * Writes events until the scheduler ends. After that, a failed write is not retried, since recovery can read the
     * verdicts from the archive.
     */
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
                    // The write may have requeued a job, or ended the queue's last job.
                    wake();
                }
                awaitEvents(poll);
            } catch (UnavailableException e) {
                if (last) {
                    scheduler.listener.trouble(Words.cause(e));
                    return;
                }
                Uninterruptibles.sleepUninterruptibly(AFTER_STORE_ERROR);
            }
        }
    }

    private void awaitEvents(Duration limit) {
        if (Uninterruptibles.tryAcquireUninterruptibly(eventsWaiting, limit)) {
            eventsWaiting.drainPermits();
        }
    }

    /** Runs a step repeatedly on a new thread. The step returns the delay before its next run. */
    private Background repeat(String name, Concurrently.Call<Duration> step) {
        Semaphore wakeUp = newWakeUp();
        return Background.start(name, () -> {
            while (true) {
                try {
                    awaitWakeUp(wakeUp, Collections.min(List.of(step.get(), poll)));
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

    private static void awaitWakeUp(Semaphore wakeUp, Duration limit) throws InterruptedException {
        if (wakeUp.tryAcquire(limit.toMillis(), TimeUnit.MILLISECONDS)) {
            wakeUp.drainPermits();
        }
    }
}

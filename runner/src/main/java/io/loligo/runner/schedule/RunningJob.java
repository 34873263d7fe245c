package io.loligo.runner.schedule;

import io.loligo.facets.Words;
import io.loligo.provisioner.Reservation;
import io.loligo.provisioner.UnavailableException;
import io.loligo.runner.Event;
import io.loligo.runner.Verdict;
import io.loligo.runner.job.Supervisor;
import io.loligo.runner.remote.Access;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** One attempt from its claim until it has given back its machines. It is the job's link to the scheduler. */
public final class RunningJob implements Supervisor {
    final MachinePool pool;

    private final Scheduler scheduler;
    private final Attempt attempt;
    private final Reservation reservation;
    private final List<String> notes;
    private final CountDownLatch released = new CountDownLatch(1);
    private volatile boolean paused;
    private Runnable interrupt = () -> {};
    private Optional<String> stopReason = Optional.empty();
    private boolean handsBack;
    private volatile boolean booted;
    private volatile Optional<Verdict> verdict = Optional.empty();
    private Optional<Retry> retry = Optional.empty();

    RunningJob(Scheduler scheduler, MachinePool pool, Attempt attempt, Reservation reservation, List<String> notes) {
        this.scheduler = scheduler;
        this.pool = pool;
        this.attempt = attempt;
        this.reservation = reservation;
        this.notes = notes;
    }

    public Attempt attempt() {
        return attempt;
    }

    public Reservation reservation() {
        return reservation;
    }

    public Access access() {
        return pool.machines.access();
    }

    /** What happened while the job waited. */
    public List<String> notes() {
        return notes;
    }

    /** Sets the action that interrupts the job. If a stop was already requested, the action runs at once. */
    public synchronized void onStop(Runnable action) {
        interrupt = action;
        stopReason.ifPresent(any -> action.run());
    }

    /**
     * Interrupts the job, unless it already has a verdict and is releasing its machines. With {@code handBack}, the job
     * is requeued.
     */
    synchronized void stop(String reason, boolean handBack) {
        if (verdict.isEmpty() && stopReason.isEmpty()) {
            stopReason = Optional.of(reason);
            handsBack = handBack;
            release();
            interrupt.run();
        }
    }

    synchronized boolean wasStopped() {
        return stopReason.isPresent();
    }

    synchronized boolean handsBack() {
        return handsBack;
    }

    public boolean hasVerdict() {
        return verdict.isPresent();
    }

    boolean hasBooted() {
        return booted;
    }

    @Override
    public void tell(Event event) {
        scheduler.tell(attempt, event);
    }

    /** Notes that the job's machines are up, and returns whether it may run its tasks now. */
    public boolean hasTurn() {
        if (!booted && !attempt.job().needs().request().nodes().isEmpty()) {
            pool.health.bootSucceeded();
            scheduler.signalChange();
        }
        booted = true;
        return scheduler.hasTurn(this);
    }

    @Override
    public void awaitTurn(Runnable ifWaiting) throws InterruptedException {
        if (!hasTurn()) {
            ifWaiting.run();
            scheduler.awaitTurn(this);
        }
    }

    @Override
    public synchronized String stopReason() {
        return stopReason.orElse("interrupted");
    }

    @Override
    public boolean hasLostItsLease() {
        return scheduler.checkLease();
    }

    @Override
    public boolean conclude(Verdict found, boolean reachedMachines) {
        decide(found, !reachedMachines);

        return retry.isEmpty() && reachedMachines && wouldKeep(found);
    }

    @Override
    public boolean wouldKeep(Verdict found) {
        return pool.machines.keepPolicy(attempt.job().needs()).keeps(found, attempt.last(), wasStopped());
    }

    @Override
    public void pause(Duration limit) throws InterruptedException {
        paused = true;
        try {
            if (!released.await(limit.toMillis(), TimeUnit.MILLISECONDS)) {
                release();
            }
        } finally {
            paused = false;
        }
    }

    boolean isPaused() {
        return paused;
    }

    void release() {
        released.countDown();
    }

    /**
     * Records the verdict of an attempt that ends before it has a log.
     *
     * @param couldHappenToAnyJob true for a full archive, and false for a job that cannot be planned
     */
    public void concludeUnstarted(Verdict found, boolean couldHappenToAnyJob) {
        tell(new Event.Judged(found, Duration.ZERO));
        decide(found, couldHappenToAnyJob);
        tell(new Event.Closed());
    }

    private void decide(Verdict found, boolean failedToStart) {
        synchronized (scheduler) {
            synchronized (this) {
                verdict = Optional.of(found);
            }
            retry = scheduler.decide(this, found, failedToStart);
        }
    }

    @Override
    public void reportTrouble(String problem) {
        scheduler.listener.trouble(problem);
    }

    /** Frees the attempt's unused reservation and its place in the scheduler. The attempt must have a verdict. */
    public void end() {
        try {
            reservation.cancel();
        } catch (UnavailableException e) {
            reportTrouble(Words.cause(e));
        } finally {
            scheduler.end(this, verdict.orElseThrow(), retry);
        }
    }
}

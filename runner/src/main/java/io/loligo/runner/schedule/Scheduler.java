package io.loligo.runner.schedule;

import static java.util.stream.Collectors.toSet;

import io.loligo.facets.Words;
import io.loligo.provisioner.Reservation;
import io.loligo.provisioner.RunMark;
import io.loligo.provisioner.UnavailableException;
import io.loligo.runner.Event;
import io.loligo.runner.Verdict;
import io.loligo.runner.job.Supervisor;
import io.loligo.runner.machines.MachineSource;
import io.loligo.runner.machines.ProcessLease;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Schedules jobs, for both runs and workers. It decides how many jobs run at once, which dead jobs are retried, what a
 * kill stops, and when to give up. {@link JobPicker} has the rule for large jobs, and {@link BootHealth} the rule for a
 * broken cloud.
 *
 * <p>It has no thread and never sleeps. {@link SchedulerThreads} drives it, and so does a simulation on a manual clock.
 * It never calls the store or a machine source while it holds its lock.
 */
public final class Scheduler {
    final Policy policy;
    final JobSource jobs;
    final InstantSource clock;
    final SchedulerListener listener;

    private final JobLauncher launcher;
    private final ProcessLease lease;
    private final List<MachinePool> pools;
    /**
     * Started attempts, oldest first. Among those without a verdict, the first {@code maxJobs} run; the rest were
     * booted early and wait.
     */
    private final List<RunningJob> running = new ArrayList<>();

    private int claiming;
    private boolean done;
    private boolean gaveUp;
    private Optional<String> stopReason = Optional.empty();
    private Optional<String> reasonForRunningJobs = Optional.empty();
    private boolean allPassed = true;
    private volatile boolean leaseLost;
    private volatile Runnable onChange = () -> {};

    public Scheduler(
            Policy policy,
            JobSource jobs,
            List<MachineSource> machines,
            JobLauncher launcher,
            ProcessLease lease,
            InstantSource clock,
            SchedulerListener listener) {
        this.policy = policy;
        this.jobs = jobs;
        this.launcher = launcher;
        this.lease = lease;
        this.clock = clock;
        this.listener = new GuardedListener(listener);
        this.pools =
                machines.stream().map(source -> new MachinePool(this, source)).toList();
    }

    /** Each pool starts jobs on one source of machines. */
    public List<MachinePool> pools() {
        return pools;
    }

    /** Handles kill and release requests, and checks the lease. Call it periodically. */
    public void supervise() {
        if (checkLease()) {
            return;
        }
        snapshot().stream()
                .filter(job ->
                        job.isPaused() && jobs.isReleased(job.attempt().job().key()))
                .forEach(RunningJob::release);
        for (JobSource.Kill kill : jobs.kills(
                snapshot().stream().map(job -> job.attempt().id().run()).collect(toSet()))) {
            snapshot().stream()
                    .filter(job -> kill.covers(job.attempt().job().key()))
                    .forEach(job -> job.stop(kill.reason(), false));
            if (jobs.withdraw(kill)) {
                signalChange();
            }
        }
    }

    /** Unwinds the running jobs, and starts no more. Jobs from a shared source are requeued. */
    public void stop(String reason) {
        stopAll(reason, reason);
    }

    /** Whether no job is under way, and none will be started. */
    public boolean isDone() {
        // An ending job may be requeued, so check for running jobs both before and after asking the source.
        return isIdle() && (isStopping() || jobs.isExhausted()) && endIfIdle();
    }

    /** Marks the scheduler as done if it is idle. After that, no job may start. */
    private synchronized boolean endIfIdle() {
        done = isIdle();
        return done;
    }

    /** Ends the jobs that never started, and removes what the runs shared. Call it once the scheduler is done. */
    public void close() throws InterruptedException {
        boolean finished = !isStopping();
        jobs.close(stopReason().orElse("stopped"));
        for (MachinePool pool : pools) {
            try {
                pool.close(finished);
            } catch (UnavailableException e) {
                listener.trouble(Words.cause(e));
            }
        }
    }

    /** Whether every job that got its last verdict here passed. */
    public synchronized boolean allPassed() {
        return allPassed;
    }

    /** Whether the scheduler stopped because it could not get machines. */
    public synchronized boolean hasGivenUp() {
        return gaveUp;
    }

    public boolean hasLostItsLease() {
        return leaseLost;
    }

    boolean checkLease() {
        if (!leaseLost && lease.isLost()) {
            noteLostLease();
        }
        return leaseLost;
    }

    void noteLostLease() {
        leaseLost = true;
        stopAll("stopped, since the lease was lost,", Supervisor.LEASE_LOST);
    }

    /** Stops starting jobs, but lets the running ones finish. */
    void giveUp(String trouble, String reason) {
        synchronized (this) {
            if (stopReason.isPresent()) {
                return;
            }
            stopReason = Optional.of(reason);
            gaveUp = true;
        }
        listener.trouble(trouble);
        signalChange();
    }

    private synchronized void stopAll(String forWaitingJobs, String forRunningJobs) {
        stopReason = stopReason.or(() -> Optional.of(forWaitingJobs));
        reasonForRunningJobs = reasonForRunningJobs.or(() -> Optional.of(forRunningJobs));
        running.forEach(job -> job.stop(forRunningJobs, jobs.isShared()));
        signalChange();
    }

    /** Claims and launches a job. If the job does not start, its reservation is cancelled. */
    void start(MachinePool pool, Candidate candidate, Reservation reservation, List<String> notes) {
        Optional<RunningJob> started = Optional.empty();
        boolean mayClaim = beginClaim();
        try {
            if (mayClaim) {
                started = jobs.claim(candidate).map(attempt -> new RunningJob(this, pool, attempt, reservation, notes));
            }
        } finally {
            if (mayClaim) {
                endClaim(started);
            }
            if (started.isEmpty()) {
                reservation.cancel();
            }
        }
        started.ifPresent(this::launch);
    }

    private synchronized boolean beginClaim() {
        boolean allowed = !done && stopReason.isEmpty() && hasRoom();
        claiming += allowed ? 1 : 0;
        return allowed;
    }

    private synchronized void endClaim(Optional<RunningJob> started) {
        claiming--;
        started.ifPresent(running::add);
        started.ifPresent(job -> reasonForRunningJobs.ifPresent(reason -> job.stop(reason, jobs.isShared())));
        signalChange();
    }

    private void launch(RunningJob job) {
        Attempt attempt = job.attempt();
        listener.started(attempt);
        if (!attempt.earlier().isEmpty()) {
            job.tell(new Event.Retried(
                    attempt.id().number(),
                    attempt.earlier().get(attempt.earlier().size() - 1)));
        }
        launcher.launch(job);
    }

    /**
     * Records a verdict, and decides whether to retry the job. Another job may now run while this one releases its
     * machines.
     */
    synchronized Optional<Retry> decide(RunningJob job, Verdict verdict, boolean failedToStart) {
        Optional<Retry> retry = Optional.empty();
        if (verdict instanceof Verdict.Dead dead && dead.cause() == Verdict.Cause.STOPPED && job.handsBack()) {
            retry = Optional.of(new Retry(dead.reason(), false));
        } else if (verdict instanceof Verdict.Dead dead && dead.cause() == Verdict.Cause.INFRASTRUCTURE) {
            retry = retryAfterInfrastructureFailure(job, dead.reason(), failedToStart);
        }
        if (retry.isEmpty() && !(verdict instanceof Verdict.Passed) && !leaseLost) {
            allPassed = false;
            if (policy.failFast() && !job.wasStopped()) {
                String reason = "stopped, since job " + job.attempt().id().job() + " did not pass";
                stopAll(reason + ",", reason);
            }
        }
        listener.concluded(job.attempt(), verdict, retry.isPresent());
        signalChange();
        return retry;
    }

    /**
     * Decides on a retry after an infrastructure failure. While the source is broken, a failed boot is not the job's
     * fault, and uses up no retry.
     */
    private Optional<Retry> retryAfterInfrastructureFailure(RunningJob job, String reason, boolean failedToStart) {
        BootHealth health = job.pool.health;
        if (failedToStart) {
            health.bootFailed(job.attempt().job().needs().kind(), reason, clock.instant())
                    .filter(any -> !policy.outageTimeout().isZero())
                    .ifPresent(pause ->
                            listener.note("Pausing for " + Words.duration(pause) + ", since " + health.describe()));
        }
        boolean counts = !(failedToStart && health.isBroken());
        boolean wanted = jobs.isShared() || stopReason.isEmpty();
        return Optional.of(new Retry(reason, counts))
                .filter(any -> wanted && (!counts || job.attempt().retriesLeft() > 0));
    }

    void end(RunningJob job, Verdict verdict, Optional<Retry> retry) {
        if (job.hasBooted()) {
            job.pool.health.machinesFreed(clock.instant());
        }
        synchronized (this) {
            jobs.finish(job.attempt(), verdict, retry);
            running.remove(job);
            signalChange();
        }
    }

    void tell(Attempt attempt, Event event) {
        jobs.record(attempt, event);
        listener.on(attempt.job().key(), event);
    }

    void tellWaiting(Candidate job, Event event) {
        jobs.recordWaiting(job, event);
        listener.on(job.key(), event);
    }

    /** Handles an event that belongs to no job, such as a machine source's clean-up after another process. */
    void reportUnowned(Event event) {
        if (event instanceof Event.Noted note) {
            listener.note(note.text());
        } else if (event instanceof Event.Destroyed || event instanceof Event.Idle) {
            jobs.recordMachines(event);
        }
    }

    synchronized boolean isStopping() {
        return stopReason.isPresent();
    }

    private synchronized Optional<String> stopReason() {
        return stopReason;
    }

    private synchronized boolean isIdle() {
        return running.isEmpty() && claiming == 0;
    }

    private synchronized List<RunningJob> snapshot() {
        return List.copyOf(running);
    }

    private Stream<RunningJob> withoutVerdict() {
        return running.stream().filter(job -> !job.hasVerdict());
    }

    /** Whether another job may have machines. */
    synchronized boolean hasRoom() {
        return withoutVerdict().count() + claiming < policy.maxJobs() + (long) policy.bootAhead();
    }

    /** Whether another job could run at once, as opposed to being booted ahead of its turn. */
    synchronized boolean hasFreeTurn() {
        return withoutVerdict().count() < policy.maxJobs();
    }

    synchronized boolean hasTurn(RunningJob job) {
        return withoutVerdict().limit(policy.maxJobs()).anyMatch(job::equals);
    }

    /** Waits until the job may run. This needs no timeout, since the jobs ahead have their own. */
    synchronized void awaitTurn(RunningJob job) throws InterruptedException {
        while (!hasTurn(job)) {
            wait();
        }
    }

    synchronized boolean isBooting(MachinePool pool) {
        return withoutVerdict().anyMatch(job -> job.pool.equals(pool) && !job.hasBooted());
    }

    synchronized Set<RunMark> runsOn(MachinePool pool) {
        return running.stream()
                .filter(job -> job.pool.equals(pool))
                .map(job -> job.attempt().job().needs().request().run())
                .collect(Collectors.toCollection(HashSet::new));
    }

    void onChange(Runnable action) {
        onChange = action;
    }

    synchronized void signalChange() {
        notifyAll();
        onChange.run();
    }
}

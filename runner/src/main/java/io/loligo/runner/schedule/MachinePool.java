package io.loligo.runner.schedule;

import static java.util.stream.Collectors.toSet;

import io.loligo.facets.Words;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.RunMark;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.Event;
import io.loligo.runner.job.EventProgress;
import io.loligo.runner.machines.MachineSource;
import io.loligo.runner.store.ProcessLeases;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Starts the scheduler's jobs on one machine source. Each pool is called by one thread of its own, so a slow cloud
 * delays no lab job.
 */
public final class MachinePool {
    private static final Duration AFTER_SHORTAGE = Duration.ofSeconds(1);
    private static final Duration AFTER_ERROR = Duration.ofSeconds(5);

    final MachineSource machines;
    final BootHealth health = new BootHealth();

    private final Scheduler scheduler;
    private final JobPicker picker;
    /** The runs for which the source may have made something that their jobs share. */
    private final Set<RunMark> openRuns = new LinkedHashSet<>();

    private final Map<Candidate.Key, WaitingJob> waitingJobs = new HashMap<>();
    private Optional<Instant> shortSince = Optional.empty();
    private Optional<Instant> failingSince = Optional.empty();
    private Instant pausedUntil = Instant.MIN;
    private String lastError = "";
    private String lastShortage = "";

    /** Holds a waiting job's notes until the job has a log to write them to. */
    private static final class WaitingJob {
        private final List<String> notes = new ArrayList<>();
        private String shortage = "";
    }

    MachinePool(Scheduler scheduler, MachineSource machines) {
        this.scheduler = scheduler;
        this.machines = machines;
        this.picker = new JobPicker(machines, scheduler.policy.order(), health);
    }

    /** Starts at most one job. Returns how soon to call again, unless something changes before that. */
    public Duration admit() throws InterruptedException {
        Instant now = scheduler.clock.instant();
        if (now.isBefore(pausedUntil)) {
            return Duration.between(now, pausedUntil);
        }
        try {
            List<Candidate> waiting = scheduler.isStopping() ? List.of() : scheduler.jobs.waiting(machines);
            waitingJobs.keySet().retainAll(waiting.stream().map(Candidate::key).collect(toSet()));
            tidy(waiting);
            return waiting.isEmpty() || !scheduler.hasRoom() ? Concurrently.FOR_EVER : startOneOf(waiting, now);
        } catch (ProcessLeases.Lost e) {
            scheduler.noteLostLease();
            return Concurrently.FOR_EVER;
        } catch (UnavailableException e) {
            return afterError(Words.cause(e));
        }
    }

    private Duration startOneOf(List<Candidate> waiting, Instant now) throws InterruptedException {
        if (health.isPaused(now) || (health.isBroken() && scheduler.isBooting(this))) {
            if (health.outlasts(scheduler.policy.outageTimeout())
                    && scheduler.runsOn(this).isEmpty()) {
                scheduler.giveUp(
                        "No more jobs were started, since " + health.describe(),
                        "stopped, since the cloud fails every boot,");
            }
            return AFTER_SHORTAGE;
        }
        waiting.forEach(job -> openRuns.add(job.needs().request().run()));
        Optional<JobPicker.Pick> pick = picker.pick(waiting, scheduler.hasFreeTurn(), this::progress);
        if (pick.isPresent()) {
            Candidate job = pick.get().job();
            scheduler.start(this, job, pick.get().reservation(), List.copyOf(waitingJob(job).notes));
            waitingJobs.remove(job.key());
        }
        failingSince = Optional.empty();
        lastError = "";
        if (pick.isPresent() || !scheduler.runsOn(this).isEmpty()) {
            shortSince = Optional.empty();
        } else {
            waitForOthers(now);
        }
        return pick.isPresent() ? Duration.ZERO : AFTER_SHORTAGE;
    }

    private void waitForOthers(Instant now) {
        shortSince = shortSince.or(() -> Optional.of(now));
        Duration timeLimit = scheduler.policy.shortageTimeout();
        if (Duration.between(shortSince.get(), now).compareTo(timeLimit) >= 0) {
            scheduler.giveUp(
                    "Gave up after waiting " + Words.duration(timeLimit) + " for " + lastShortage + ".",
                    "stopped, since no machines came free,");
        }
    }

    private Duration afterError(String cause) {
        Instant now = scheduler.clock.instant();
        failingSince = failingSince.or(() -> Optional.of(now));
        if (Duration.between(failingSince.get(), now).compareTo(scheduler.policy.outageTimeout()) >= 0) {
            scheduler.giveUp(cause, "stopped, since the cloud could not be used,");
        } else if (!scheduler.isStopping()) {
            noteOnce("Jobs have to wait. " + cause);
        }
        pausedUntil = now.plus(AFTER_ERROR);
        return AFTER_ERROR;
    }

    private void noteOnce(String error) {
        if (!error.equals(lastError)) {
            lastError = error;
            scheduler.listener.note(error);
        }
    }

    /** Cleans up after finished runs and lost workers. A failure delays no job, and the next call retries the work. */
    private void tidy(List<Candidate> waiting) throws InterruptedException {
        Set<RunMark> busy = scheduler.runsOn(this);
        waiting.forEach(job -> busy.add(job.needs().request().run()));
        try {
            if (scheduler.jobs.isShared()) {
                finishRuns(busy);
            }
            machines.reclaim(new EventProgress(scheduler::reportUnowned));
        } catch (ProcessLeases.Lost e) {
            throw e;
        } catch (UnavailableException e) {
            noteOnce("Cleaning up has to wait. " + Words.cause(e));
        }
    }

    private void finishRuns(Set<RunMark> busy) throws InterruptedException {
        for (RunMark run : List.copyOf(openRuns)) {
            if (!busy.contains(run)) {
                machines.finish(run, new EventProgress(scheduler::reportUnowned));
                openRuns.remove(run);
            }
        }
    }

    /**
     * Cleans up after the last job. Without a last reclaim, an exiting worker could leave a lost worker's machines
     * behind.
     */
    void close(boolean reclaims) throws InterruptedException {
        finishRuns(Set.of());
        if (reclaims) {
            tidy(List.of());
        }
    }

    private WaitingJob waitingJob(Candidate job) {
        return waitingJobs.computeIfAbsent(job.key(), any -> new WaitingJob());
    }

    private Provisioner.Progress progress(Candidate job) {
        WaitingJob state = waitingJob(job);
        return new EventProgress(event -> {
            if (event instanceof Event.Noted note) {
                state.notes.add(note.text());
            } else if (event instanceof Event.Entered waiting) {
                // Ignore the numbers, which change all the time. Tell the user only when the kind of shortage changes.
                String kind = waiting.detail().replaceAll("[0-9]+", "");
                lastShortage = waiting.detail();
                if (kind.equals(state.shortage)) {
                    return;
                }
                state.shortage = kind;
            }
            scheduler.tellWaiting(job, event);
        });
    }
}

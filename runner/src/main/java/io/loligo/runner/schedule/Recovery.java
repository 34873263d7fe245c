package io.loligo.runner.schedule;

import io.loligo.facets.InputException;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.system.ProcessMark;
import io.loligo.runner.AttemptId;
import io.loligo.runner.Verdict;
import io.loligo.runner.archive.JobDirectories;
import io.loligo.runner.store.Claims;
import io.loligo.runner.store.Jobs;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredJob;
import java.nio.file.Files;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.slf4j.LoggerFactory;

/**
 * Reconciles the store and the archive after a crash or a full disk, when either may hold a verdict that the other
 * lacks. Any process that opens the store does this, so no service is needed.
 */
public record Recovery(Store store, JobDirectories directories, Consumer<String> notes) {
    /** Ends the runs whose process has died, which would otherwise show as running for ever. */
    public void endAbandonedRuns() {
        store.journal().processes().forEach((run, process) -> {
            if (ProcessMark.state(process) == ProcessMark.State.DEAD) {
                endAbandonedRun(run, process);
            }
        });
        store.lostAttempts().check(directories);
    }

    /**
     * Ends one abandoned run. Jobs that never started get no directory, since there may be a hundred thousand; the
     * run's job count shows that they are missing.
     */
    public void endAbandonedRun(String run, String process) {
        if (store.journal().endAbandoned(run, process, directories)) {
            completeArchive(
                    run,
                    job -> job.phases().containsKey(StoredJob.Phase.BOOTING)
                            || job.phases().containsKey(StoredJob.Phase.RUNNING));
        }
    }

    /** Ends or requeues the jobs of the workers whose lease is over. */
    public void recoverJobsOfLostWorkers() {
        for (Claims.LostJob lost : store.leases().reap(directories)) {
            StoredJob job = lost.job();
            notes.accept("Job " + job.id() + " of " + job.run() + " is "
                    + (job.status().isFinal() ? job.status().word() : "queued again") + ". " + lost.reason());
            complete(job);
        }
        store.lostAttempts().check(directories);
    }

    /** Writes to an ended run's archive the verdicts that its jobs could not write themselves. */
    public void completeArchive(String run) {
        completeArchive(run, job -> true);
    }

    private void completeArchive(String run, Predicate<StoredJob> which) {
        store.jobs().of(run).stream().filter(which).forEach(this::complete);
    }

    /**
     * Archives the verdict of a job that did not pass; a passed job always has its summary. Errors are ignored, since
     * the store still has the verdict.
     */
    private void complete(StoredJob job) {
        if (!job.isFailure()) {
            return;
        }
        Jobs.Place place = store.jobs().place(job);
        AttemptId attempt = store.jobs().attempt(job);
        try {
            place.directory()
                    .filter(directory -> place.elsewhere().isEmpty() || Files.isDirectory(directory))
                    .ifPresent(directory -> directories.complete(
                            attempt,
                            directory,
                            () -> Attempt.placed(
                                    store.jobs().asPlanned(job).config(),
                                    attempt,
                                    job.description(),
                                    store.runs().owner(job.run()),
                                    directory),
                            Verdict.of(job.status(), job.detail(), job.output(), Verdict.Cause.OTHER),
                            job.duration().orElse(Duration.ZERO)));
        } catch (UnavailableException | InputException e) {
            LoggerFactory.getLogger(Recovery.class).debug("The archive lacks a verdict: {}", e.getMessage());
        }
    }
}

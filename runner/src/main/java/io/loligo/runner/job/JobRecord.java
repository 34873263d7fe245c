package io.loligo.runner.job;

import io.loligo.facets.Words;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.UnavailableException;
import io.loligo.runner.Event;
import io.loligo.runner.Status;
import io.loligo.runner.Verdict;
import io.loligo.runner.archive.JobArchive;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;

/** All that is written down about one job as it goes: its archive, its log, its events and its verdict. */
final class JobRecord implements AutoCloseable {
    final JobArchive archive;
    final VerdictRecorder verdicts;
    private final Supervisor supervisor;
    private long start = System.nanoTime();

    JobRecord(JobRunner.Assignment assignment, Supervisor supervisor) {
        this.archive = new JobArchive(assignment.directory(), assignment.config(), assignment.attempt());
        this.supervisor = supervisor;
        this.verdicts = new VerdictRecorder(archive.log(), supervisor::stopReason, this::decide);
        assignment.earlier().forEach(reason -> archive.log().info("run", "An earlier try was dead: " + reason));
        assignment.notes().forEach(note -> archive.log().info("run", note));
        if (!assignment.earlier().isEmpty()) {
            archive.addToSummary(
                    Map.of("retries", assignment.earlier().size(), "earlier_failure_reasons", assignment.earlier()));
        }
    }

    /** A failure goes to the archive and towards the store before anything is unwound. Either one is enough to keep it. */
    private Verdict decide(Verdict first) {
        if (!first.isConclusiveFailure()) {
            return first;
        }
        Instant seenAt = Instant.now();
        if (supervisor.hasLostItsLease()) {
            return new Verdict.Dead(Supervisor.LEASE_LOST, Verdict.Cause.STOPPED);
        }
        supervisor.tell(new Event.FailureSeen(first, seenAt));
        try {
            archive.saveFirstFailure(first, seenAt);
        } catch (UnavailableException e) {
            archive.log().error("run", Words.cause(e));
        }
        return first;
    }

    void tell(Event event) {
        if (event instanceof Event.Noted note) {
            archive.log().info("run", note.text());
        } else if (event instanceof Event.Progressed progress) {
            archive.log().info("run", progress.text());
        } else if (event instanceof Event.TaskStarted task) {
            archive.log().info("run_tasks", "Running task " + task.name() + "...");
            archive.timing().mark(task.name() + " enter");
        } else if (event instanceof Event.Entered entered) {
            archive.log().info("run", entered.status().word() + ": " + entered.detail());
            // As in teuthology, a job's duration leaves out the wait for its machines.
            start = entered.status() == Status.RUNNING ? System.nanoTime() : start;
        }
        supervisor.tell(event);
    }

    /** Fixes the verdict. This comes before the machines are destroyed, which is slow, so that a crash cannot lose it. */
    Verdict conclude() {
        Duration duration = Duration.ofNanos(System.nanoTime() - start);
        try {
            archive.log().requireWhole();
        } catch (UnavailableException e) {
            verdicts.record(e);
        }
        try {
            archive.saveSummary(verdicts.verdict(), duration);
        } catch (UnavailableException e) {
            verdicts.record(e);
        }
        tell(new Event.Judged(verdicts.verdict(), duration));
        return verdicts.verdict();
    }

    Provisioner.Progress progress() {
        return new EventProgress(this::tell) {
            @Override
            public void console(String machine, String log) {
                note("The console of " + machine + " is in " + archive.saveConsole(machine, log) + ".");
            }
        };
    }

    /** Teuthology's tools read the verdict from the log's last line. */
    @Override
    public void close() {
        Status status = verdicts.verdict().status();
        archive.log().info("run", status == Status.PASS ? status.word() : status.name());
        archive.close();
        supervisor.tell(new Event.Closed());
    }
}

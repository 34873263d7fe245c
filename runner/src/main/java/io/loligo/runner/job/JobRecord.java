package io.loligo.runner.job;

import io.loligo.facets.Words;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.UnavailableException;
import io.loligo.runner.AttemptId;
import io.loligo.runner.Event;
import io.loligo.runner.Status;
import io.loligo.runner.Verdict;
import io.loligo.runner.archive.JobArchive;
import io.loligo.runner.findings.Evidence;
import io.loligo.runner.plan.JobEnvironment;
import io.loligo.runner.secrets.Redactor;
import io.loligo.runner.task.Command;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Everything that is recorded about one job as it runs: its archive, log, events and verdict. */
final class JobRecord implements AutoCloseable {
    final JobArchive archive;
    final VerdictRecorder verdicts;
    final EvidenceCollector evidence;
    final JobEnvironment environment;
    private final Supervisor supervisor;
    private final AttemptId attempt;
    private long start = System.nanoTime();

    JobRecord(JobRunner.Assignment assignment, Supervisor supervisor) {
        this.environment = assignment.job().settings().environment();
        this.archive = new JobArchive(
                assignment.directory(), assignment.config(), assignment.attempt(), environment.redactor());
        this.supervisor = supervisor;
        this.attempt = assignment.attempt();
        this.verdicts = new VerdictRecorder(archive.log(), supervisor::stopReason, this::decide);
        this.evidence = new EvidenceCollector(assignment.job().settings().expected(), archive, verdicts, this::note);
        assignment.earlier().forEach(reason -> archive.log().info("run", "An earlier try was dead: " + reason));
        assignment.notes().forEach(note -> archive.log().info("run", note));
        if (!assignment.earlier().isEmpty()) {
            archive.addToSummary(
                    Map.of("retries", assignment.earlier().size(), "earlier_failure_reasons", assignment.earlier()));
        }
    }

    /**
     * Sends the first failure to both the archive and the store before the job unwinds. Either copy is enough to
     * survive a crash.
     */
    private Verdict decide(Verdict first) {
        if (!first.isConclusiveFailure()) {
            return first;
        }
        Instant seenAt = Instant.now();
        evidence.markFailure();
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

    void noteEarlierJobs(String machine, List<String> jobs) {
        archive.log().info("run", machine + " is reused. It has served " + String.join(", ", jobs) + ".");
        archive.addToSummary(Map.of("served_before", evidence.addEarlierJobs(machine, jobs)));
    }

    /** Pauses the failed job, leaving everything that it has started running. */
    void pause(Duration limit) throws InterruptedException {
        String job = Command.quote(List.of(attempt.run(), Integer.toString(attempt.job())));
        tell(new Event.Paused(Optional.of(Instant.now().plus(limit))));
        note("Paused for up to " + Words.duration(limit) + " after a failure: "
                + verdicts.verdict().reason().lines().findFirst().orElse("") + "\n  For a shell: loligo ssh " + job
                + " ROLE\n  To go on:    loligo release " + job);
        try {
            supervisor.pause(limit);
        } finally {
            tell(new Event.Paused(Optional.empty()));
        }
    }

    /** Whether the job has not passed, and its machines will stay. */
    boolean keepsFailure() {
        return !verdicts.isPassing() && supervisor.wouldKeep(verdicts.verdict());
    }

    private void note(String text) {
        tell(new Event.Noted(text));
    }

    private Event masked(Event event) {
        Redactor redactor = environment.redactor();
        if (event instanceof Event.Noted note) {
            return new Event.Noted(redactor.text(note.text()));
        } else if (event instanceof Event.Progressed progress) {
            return new Event.Progressed(redactor.text(progress.text()));
        } else if (event instanceof Event.TaskStarted task) {
            return new Event.TaskStarted(
                    task.number(), task.parent(), task.name(), redactor.text(task.title()), task.logOffset());
        }
        return event;
    }

    void tell(Event event) {
        if (event instanceof Event.Noted note) {
            archive.log().info("run", note.text());
        } else if (event instanceof Event.Progressed progress) {
            archive.log().info("run", progress.text());
        } else if (event instanceof Event.TaskStarted task) {
            evidence.markTask(task.logOffset());
            archive.log()
                    .info(
                            "run_tasks",
                            "Running task " + task.name() + (task.title().isEmpty() ? "" : " (" + task.title() + ")")
                                    + "...");
            archive.timing().mark(task.name() + " enter");
        } else if (event instanceof Event.Entered entered) {
            archive.log().info("run", entered.status().word() + ": " + entered.detail());
            // As in teuthology, a job's duration leaves out the wait for its machines.
            start = entered.status() == Status.RUNNING ? System.nanoTime() : start;
        }
        supervisor.tell(masked(event));
    }

    /**
     * Settles and saves the verdict. This happens before the slow deletion of the machines, so a crash cannot lose it.
     */
    Verdict conclude() {
        Duration duration = Duration.ofNanos(System.nanoTime() - start);
        try {
            archive.log().requireComplete();
            if (!environment.secrets().isEmpty() || environment.hasMaskedConfig()) {
                archive.maskOtherFiles();
            }
        } catch (UnavailableException e) {
            verdicts.record(e);
        }
        Evidence found = evidence.gather();
        try {
            archive.saveEvidence(found);
        } catch (UnavailableException e) {
            verdicts.record(e);
        }
        try {
            archive.saveSummary(verdicts.verdict(), duration);
        } catch (UnavailableException e) {
            verdicts.record(e);
        }
        tell(new Event.Judged(verdicts.verdict(), duration, found));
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

    /** Logs the verdict and closes the log. Teuthology's tools read the verdict from the last line. */
    @Override
    public void close() {
        Status status = verdicts.verdict().status();
        archive.log().info("run", status == Status.PASS ? status.word() : status.name());
        archive.close();
        supervisor.tell(new Event.Closed());
    }
}

package io.loligo.runner.job;

import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.UnavailableException;
import io.loligo.runner.Event;
import io.loligo.runner.Status;
import io.loligo.runner.Verdict;
import io.loligo.runner.archive.JobArchive;
import java.time.Duration;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** All that is written down about one job as it goes: its archive, its log, its events and its verdict. */
final class JobRecord implements AutoCloseable {
    final JobArchive archive;
    final Judge judge;
    private final Consumer<Event> listener;
    private long start = System.nanoTime();

    JobRecord(JobRunner.Assignment assignment, Supplier<String> stopReason, Consumer<Event> listener) {
        this.archive = new JobArchive(assignment.directory(), assignment.config());
        this.judge = new Judge(archive.log(), stopReason);
        this.listener = listener;
        assignment.earlier().forEach(reason -> archive.log().info("run", "An earlier try was dead: " + reason));
        assignment.notes().forEach(note -> archive.log().info("run", note));
        if (!assignment.earlier().isEmpty()) {
            archive.addToSummary(
                    Map.of("retries", assignment.earlier().size(), "earlier_failure_reasons", assignment.earlier()));
        }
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
        listener.accept(event);
    }

    /** Fixes the verdict. This comes before the machines are destroyed, which is slow, so that a crash cannot lose it. */
    Verdict conclude(Predicate<Event.Judged> mayRecord) {
        Duration duration = Duration.ofNanos(System.nanoTime() - start);
        try {
            archive.log().requireWhole();
        } catch (UnavailableException e) {
            judge.hear(e);
        }
        try {
            if (mayRecord.test(new Event.Judged(judge.verdict(), duration))) {
                archive.saveSummary(judge.verdict(), duration);
            }
        } catch (UnavailableException e) {
            judge.hear(e);
        }
        tell(new Event.Judged(judge.verdict(), duration));
        return judge.verdict();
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
        Status status = judge.verdict().status();
        archive.log().info("run", status == Status.PASS ? status.word() : status.name());
        archive.close();
        listener.accept(new Event.Closed());
    }
}

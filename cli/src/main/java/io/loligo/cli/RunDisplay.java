package io.loligo.cli;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.local.LocalCloud;
import io.loligo.runner.Event;
import io.loligo.runner.Status;
import io.loligo.runner.archive.JobArchive;
import io.loligo.runner.archive.RunArchive;
import io.loligo.runner.lab.Lab;
import io.loligo.runner.plan.PlannedJob;
import io.loligo.runner.report.Followers;
import io.loligo.runner.report.ResultsText;
import io.loligo.runner.results.Results;
import io.loligo.runner.run.Run;
import io.loligo.runner.store.Origins;
import io.loligo.runner.store.StoredMachine;
import io.loligo.runner.store.StoredRun;
import io.loligo.runner.task.Command;
import io.loligo.web.WebServer;
import java.net.URI;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** What the user sees of a run: where to watch it, its progress, and the closing lines. */
record RunDisplay(Workspace workspace, String run, boolean single, Followers followers) {
    private static final int MOST_FAILURES = 50;

    ExitCode watch(List<PlannedJob> jobs, Function<Event.Listener, Run.Outcome> execution) {
        Terminal.progress("Run " + run + ": " + Words.count(jobs.size(), "job"));
        Optional<URI> page = page();
        page.ifPresent(url -> Terminal.progress("Watch it at " + url));
        Detached.announceStart(workspace);
        Run.Outcome outcome;
        try (Progress progress = new Progress(jobs)) {
            outcome = follow(execution, progress);
        }
        return conclude(outcome, page);
    }

    /** For a run of one job. */
    ExitCode watchOne(List<PlannedJob> job, boolean quiet, Function<Event.Listener, Run.Outcome> execution) {
        Run.Outcome outcome;
        try (Progress progress = quiet ? new Progress(job) : null;
                LogEcho echo = quiet
                        ? null
                        : new LogEcho(new RunArchive(
                                        workspace.store().runs().find(run).archive())
                                .job(1)
                                .resolve(JobArchive.LOG))) {
            outcome = follow(execution, requireNonNull(quiet ? progress : echo));
        }
        return conclude(outcome, Optional.empty());
    }

    private Run.Outcome follow(Function<Event.Listener, Run.Outcome> execution, Event.Listener display) {
        try (followers) {
            followers.begin(run);
            return execution.apply((job, event) -> {
                display.on(job, event);
                followers.on(run, job, event);
            });
        }
    }

    private ExitCode conclude(Run.Outcome outcome, Optional<URI> page) {
        outcome.troubles().forEach(Terminal::error);
        summarise(page);
        if (outcome.interrupted()) {
            return ExitCode.INTERRUPTED;
        }
        return !outcome.troubles().isEmpty()
                ? ExitCode.UNAVAILABLE
                : outcome.passed() && workspace.store().runs().find(run).status() == Status.PASS
                        ? ExitCode.PASSED
                        : ExitCode.FAILED;
    }

    /** A run can do without its page. */
    private Optional<URI> page() {
        try {
            return Optional.of(WebServer.pageOf(workspace.page().ensure(), run));
        } catch (UnavailableException e) {
            Terminal.warn(Words.cause(e));
        } catch (InterruptedException e) {
            // The run is on record by now, so it is the run that must act on this.
            Thread.currentThread().interrupt();
        }
        return Optional.empty();
    }

    private void summarise(Optional<URI> page) {
        StoredRun stored = workspace.store().runs().find(run);
        Terminal.result(
                "\n" + stored.status().name() + ": " + stored.tally() + " in " + Words.duration(stored.elapsed()));
        Results results = Results.of(workspace.store(), stored);
        ResultsText.groups(results.groups()).lines().forEach(Terminal::result);
        results.jobs().stream()
                .filter(job -> !job.earlier().isEmpty())
                .limit(MOST_FAILURES)
                .forEach(job -> Terminal.result("  job " + job.id() + " was retried "
                        + Words.count(job.earlier().size(), "time") + ", after: "
                        + job.earlier().get(0)));
        if (!single && !workspace.store().jobs().unfinished(run).isEmpty()) {
            Terminal.result("To finish: " + Terminal.program() + " openstack --resume " + Command.quote(run));
        }
        if (!single && stored.count(Status.FAIL) > 0) {
            Terminal.result(
                    "To repeat the failures: " + Terminal.program() + " openstack --rerun " + Command.quote(run));
        }
        page.ifPresent(url -> Terminal.result("Page:     " + url));
        Terminal.result("Archive:  " + (single ? new RunArchive(stored.archive()).job(1) : stored.archive()));
    }

    void listLocks() {
        List<String> kept = workspace.store().machines().upIn(run).stream()
                .map(machine -> Lab.nameOf(machine.ssh().toString()))
                .toList();
        if (!kept.isEmpty()) {
            Terminal.result("\nStill locked: " + Words.count(kept.size(), "machine") + ". To clean and unlock:\n  "
                    + Terminal.program() + " nuke --unlock --owner "
                    + Command.quote(workspace.store().runs().find(run).subject().owner()) + " " + Command.quote(kept));
        }
    }

    /** All that the run's teardown command would delete, so earlier runs' machines too. */
    void listMachines() {
        Origins origins = workspace.store().runs().find(run).origins();
        Set<String> going =
                workspace.store().runs().unended().stream().map(StoredRun::name).collect(toSet());
        List<StoredMachine> up = workspace.store().machines().up(origins.scope()).stream()
                .filter(machine -> machine.run().equals(run) || !going.contains(machine.run()))
                .toList();
        if (up.isEmpty()) {
            Terminal.result("No machine is left running"
                    + (going.isEmpty() ? "." : ", other than for runs that are still going."));
            if (origins.cloud().equals(LocalCloud.NAME)) {
                Terminal.result("The local cloud and the page stop after a day without use, or with:\n  "
                        + Terminal.program() + " " + origins.teardown());
            }
            return;
        }
        Terminal.result("\nStill running: " + Words.count(up.size(), "machine") + ". For a shell:");
        up.forEach(machine -> Terminal.result("  " + Terminal.program() + " " + machine.sshArguments()));
        Terminal.result("To delete " + (up.size() == 1 ? "it" : "them") + ":\n  " + Terminal.program() + " "
                + origins.teardown());
    }
}

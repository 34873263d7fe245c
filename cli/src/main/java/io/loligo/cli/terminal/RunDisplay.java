package io.loligo.cli.terminal;

import static java.util.stream.Collectors.toSet;

import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.local.LocalCloud;
import io.loligo.runner.Event;
import io.loligo.runner.Status;
import io.loligo.runner.app.PageAddress;
import io.loligo.runner.app.RunJob;
import io.loligo.runner.app.RunWatcher;
import io.loligo.runner.app.UserOutput;
import io.loligo.runner.app.Workspace;
import io.loligo.runner.archive.JobArchive;
import io.loligo.runner.archive.RunArchive;
import io.loligo.runner.machines.Lab;
import io.loligo.runner.plan.PlannedJob;
import io.loligo.runner.results.Results;
import io.loligo.runner.results.report.ResultsText;
import io.loligo.runner.store.RunPlacement;
import io.loligo.runner.store.StoredMachine;
import io.loligo.runner.store.StoredRun;
import io.loligo.runner.task.Command;
import java.net.URI;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/** Shows a run to the user: the link to its page, its progress and its final summary. */
public final class RunDisplay implements RunWatcher {
    private static final int MAX_FAILURES = 50;

    private final Workspace workspace;
    private final Terminal terminal;
    private final Show show;
    private final boolean single;
    private String run = "";
    private Optional<URI> page = Optional.empty();
    private Event.Listener display = (job, event) -> {};
    private Runnable closeDisplay = () -> {};

    public enum Show {
        /** The log of the run's only job. */
        LOG,
        PROGRESS,
        /** The run's name, and the progress. */
        RUN,
        /** The run's name, a link to its page, and the progress. */
        PAGE
    }

    /** Creates a display. {@code single} is for a run of one job, which can be neither resumed nor rerun. */
    public RunDisplay(Workspace workspace, Terminal terminal, Show show, boolean single) {
        this.terminal = terminal;
        this.workspace = workspace;
        this.show = show;
        this.single = single;
    }

    @Override
    public void started(RunArchive archive, List<PlannedJob> jobs) {
        run = archive.runName();
        if (show == Show.RUN || show == Show.PAGE) {
            terminal.progress("Run " + run + ": " + Words.count(jobs.size(), "job"));
            announce(run);
        }
        if (show == Show.LOG) {
            LogEcho echo = new LogEcho(archive.job(1).resolve(JobArchive.LOG), terminal);
            display = echo;
            closeDisplay = echo::close;
        } else {
            Progress progress = new Progress(jobs, terminal);
            display = progress;
            closeDisplay = progress::close;
        }
    }

    /** Prints the link to the run's page, if wanted, and lets a detached command's foreground process return. */
    public void announce(String name) {
        run = name;
        page = show == Show.PAGE ? page() : Optional.empty();
        page.ifPresent(url -> terminal.progress("Watch it at " + url));
        Detached.announceStart(workspace);
    }

    @Override
    public void on(int job, Event event) {
        display.on(job, event);
    }

    @Override
    public void stopped() {
        closeDisplay.run();
    }

    /**
     * Starts the page if needed, and returns the run's URL. A failure is only a warning, since a run does not need the
     * page.
     */
    private Optional<URI> page() {
        try {
            return Optional.of(PageAddress.ofRun(workspace.page().ensure(), run));
        } catch (UnavailableException e) {
            terminal.warn(Words.cause(e));
        } catch (InterruptedException e) {
            // The run is already in the store, so leave the interrupt for the run to handle.
            Thread.currentThread().interrupt();
        }
        return Optional.empty();
    }

    @Override
    public void summarise(Results results, boolean resumable) {
        StoredRun stored = results.run();
        terminal.result(
                "\n" + stored.status().name() + ": " + stored.tally() + " in " + Words.duration(stored.elapsed()));

        ResultsText.summary(results).lines().forEach(terminal::result);
        results.jobs().stream()
                .filter(job -> !job.earlier().isEmpty())
                .limit(MAX_FAILURES)
                .forEach(job -> terminal.result("  job " + job.id() + " was retried "
                        + Words.count(job.earlier().size(), "time") + ", after: "
                        + job.earlier().get(0)));
        if (!single && resumable) {
            terminal.result("To finish: " + UserOutput.program() + " openstack --resume " + Command.quote(run));
        }
        if (!single && stored.count(Status.FAIL) > 0) {
            terminal.result(
                    "To repeat the failures: " + UserOutput.program() + " openstack --rerun " + Command.quote(run));
        }
        page.ifPresent(url -> terminal.result("Page:     " + url));
        terminal.result("Archive:  " + (single ? new RunArchive(stored.archive()).job(1) : stored.archive()));
    }

    /** Lists the machines that the run has left running or locked, and the command that releases them. */
    public void listWhatStays(RunJob.Place place) {
        if (place instanceof RunJob.InCloud cloud && !cloud.tearsDown()) {
            listMachines();
        } else if (place instanceof RunJob.InLab) {
            listLocks();
        }
    }

    private void listLocks() {
        List<String> kept = workspace.store().machines().upIn(run).stream()
                .map(machine -> Lab.nameOf(machine.ssh().toString()))
                .toList();
        if (!kept.isEmpty()) {
            terminal.result("\nStill locked: " + Words.count(kept.size(), "machine") + ". To clean and unlock:\n  "
                    + UserOutput.program() + " nuke --unlock --owner "
                    + Command.quote(workspace.store().runs().find(run).info().owner()) + " " + Command.quote(kept));
        }
    }

    /** Lists everything that the run's teardown command would delete, including the machines of earlier runs. */
    public void listMachines() {
        RunPlacement placement = workspace.store().runs().find(run).placement();
        Set<String> going =
                workspace.store().runs().unended().stream().map(StoredRun::name).collect(toSet());
        List<StoredMachine> up = workspace.store().machines().up(placement.scope()).stream()
                .filter(machine -> machine.run().equals(run) || !going.contains(machine.run()))
                .toList();
        if (up.isEmpty()) {
            terminal.result("No machine is left running"
                    + (going.isEmpty() ? "." : ", other than for runs that are still going."));
            if (placement.cloud().equals(LocalCloud.NAME)) {
                terminal.result("The local cloud and the page stop after a day without use, or with:\n  "
                        + UserOutput.program() + " " + placement.teardown());
            }
            return;
        }
        List<StoredMachine> kept =
                up.stream().filter(machine -> machine.idleUntil().isEmpty()).toList();
        if (!kept.isEmpty()) {
            terminal.result("\nStill running: " + Words.count(kept.size(), "machine") + ". For a shell:");
            kept.forEach(machine -> terminal.result("  " + UserOutput.program() + " " + machine.sshArguments()));
        }
        listIdle(up);
        terminal.result("To delete " + (up.size() == 1 ? "it" : "them") + ":\n  " + UserOutput.program() + " "
                + placement.teardown());
    }

    private void listIdle(List<StoredMachine> up) {
        List<Instant> ends = up.stream()
                .flatMap(machine -> machine.idleUntil().stream())
                .sorted()
                .toList();
        if (!ends.isEmpty()) {
            DateTimeFormatter format = DateTimeFormatter.ofPattern("yyyy-MM-dd HH:mm:ss z", Locale.ROOT)
                    .withZone(ZoneId.systemDefault());
            String first = format.format(ends.get(0));
            String last = format.format(ends.get(ends.size() - 1));
            terminal.result("\nStill running, idle: " + Words.count(ends.size(), "machine")
                    + ", for the next run with --reuse, until " + last
                    + (first.equals(last) ? "." : ". The first expires at " + first + "."));
        }
    }
}

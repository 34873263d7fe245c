package io.loligo.cli;

import io.loligo.facets.InputException;
import io.loligo.facets.job.Job;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.Event;
import io.loligo.runner.archive.RunArchive;
import io.loligo.runner.job.Keep;
import io.loligo.runner.job.Keeping;
import io.loligo.runner.lab.LabRoom;
import io.loligo.runner.plan.PlannedJob;
import io.loligo.runner.plan.Planner;
import io.loligo.runner.report.Followers;
import io.loligo.runner.run.Run;
import io.loligo.runner.run.RunSettings;
import io.loligo.runner.ssh.Ssh;
import io.loligo.runner.store.Subject;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/**
 * Runs a single job as a run of its own, for {@code run} and {@code soak}.
 *
 * @param flags of the cloud, as they were typed
 * @param directory for its results, in place of one in the archive
 */
record OneJob(
        Workspace workspace,
        CloudOptions cloudOptions,
        List<String> flags,
        Place place,
        String name,
        Optional<String> owner,
        Optional<Path> directory) {
    /** Where its machines come from. */
    sealed interface Place {}

    record OnTargets() implements Place {}

    record InLab(boolean blocks) implements Place {}

    record InCloud(Keep keep, boolean tearsDown) implements Place {}

    enum Show {
        LOG,
        PROGRESS,
        PAGE
    }

    record Ended(ExitCode exit, Path directory) {}

    private record Plans(List<PlannedJob> jobs, MachineSource source) {}

    Ended run(Job written, Show show) throws InterruptedException {
        Optional<ChosenCloud> cloud =
                place instanceof InCloud ? Optional.of(cloudOptions.choose(workspace, owner, false)) : Optional.empty();
        Job job = cloud.isPresent() ? written.with(written.config().without("targets")) : written;
        try (Ssh ssh = workspace.newSsh()) {
            Plans plans = plan(job, cloud, ssh);
            Followers followers = workspace.followers(List.of());
            Run run = Run.prepare(
                    new RunSettings(
                            name,
                            Subject.of(job.config(), ownerOf(job)),
                            workspace.home.archive(),
                            directory,
                            new RunSettings.Policy(1, 0, keeping(job), 0, false),
                            plans.source.origins()),
                    plans.jobs,
                    plans.source.provisioner(),
                    workspace.store(),
                    Terminal::progress);
            RunDisplay display = new RunDisplay(workspace, run.name(), true, followers);
            Function<Event.Listener, Run.Outcome> execution =
                    watcher -> run.execute(plans.source.access().apply(ssh), watcher);
            ExitCode exit = show == Show.PAGE
                    ? display.watch(plans.jobs, execution)
                    : display.watchOne(plans.jobs, show == Show.PROGRESS, execution);
            if (place instanceof InCloud fresh && fresh.tearsDown) {
                exit = exit.or(ExitCode.of(() -> Concurrently.shielded(
                        () -> new Teardown(workspace, cloud.orElseThrow()).afterRun(run.name(), false))));
            } else {
                cloud.ifPresentOrElse(any -> display.listMachines(), display::listLocks);
            }
            return new Ended(
                    exit,
                    new RunArchive(workspace.store().runs().find(run.name()).archive()).job(1));
        }
    }

    private String ownerOf(Job job) {
        return owner.or(() -> job.config().text("owner")).orElse(workspace.defaultOwner());
    }

    private Keeping keeping(Job job) {
        return place instanceof InCloud fresh && !fresh.tearsDown
                ? fresh.keep
                : place instanceof InLab ? LabRoom.keeping(job.config(), workspace.site()) : Keep.NONE;
    }

    /** The problems of the tasks and of the targets are listed together. */
    private Plans plan(Job job, Optional<ChosenCloud> cloud, Ssh ssh) throws InterruptedException {
        Planner.Survey survey = workspace
                .planner(cloud.filter(ChosenCloud::isLocal).isPresent())
                .survey(List.of(job));
        Set<String> problems = new LinkedHashSet<>(survey.problems());
        MachineSource standing = null;
        try {
            if (place instanceof InLab lab) {
                standing = MachineSource.ofLocks(job, ownerOf(job), lab.blocks, cloudOptions, ssh, workspace);
            } else if (place instanceof OnTargets
                    && !job.roles().isEmpty()
                    && job.config().get("targets").isEmpty()) {
                problems.add(
                        "The job has roles, but no 'targets' to play them. Add those, lock machines with --lock, or take fresh machines with --cloud NAME or --cloud local.");
            } else if (place instanceof OnTargets) {
                standing = MachineSource.ofTargets(job, ownerOf(job), cloudOptions, ssh, workspace);
            }
        } catch (InputException e) {
            problems.addAll(e.problems());
        }
        InputException.throwIfAny(problems);
        return new Plans(
                survey.jobs(),
                standing != null
                        ? standing
                        : cloud.orElseThrow().source(flags, place instanceof InCloud fresh && fresh.tearsDown));
    }
}

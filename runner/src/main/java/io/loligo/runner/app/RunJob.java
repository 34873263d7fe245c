package io.loligo.runner.app;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.job.Job;
import io.loligo.facets.site.LabSettings;
import io.loligo.provisioner.RunMark;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.BackgroundTasks;
import io.loligo.runner.machines.CloudMachines;
import io.loligo.runner.machines.JobNeeds;
import io.loligo.runner.machines.Lab;
import io.loligo.runner.machines.LabMachines;
import io.loligo.runner.machines.Locks;
import io.loligo.runner.machines.MachineSource;
import io.loligo.runner.machines.ProcessLease;
import io.loligo.runner.machines.RenewedLease;
import io.loligo.runner.machines.SshLabHosts;
import io.loligo.runner.machines.TargetMachines;
import io.loligo.runner.plan.PlannedJob;
import io.loligo.runner.plan.Planner;
import io.loligo.runner.remote.Targets;
import io.loligo.runner.remote.ssh.Ssh;
import io.loligo.runner.schedule.Policy;
import io.loligo.runner.store.Host;
import io.loligo.runner.store.RunInfo;
import io.loligo.runner.store.RunPlacement;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Runs a single job as a run of its own: on its targets, on machines of the lab, or on fresh ones. */
public record RunJob(Workspace workspace, Request request) {
    /**
     * The user's choices for running one job.
     *
     * @param cloud the cloud; its owner, key and jump host also apply to machines outside a cloud
     * @param flags the cloud flags, as they were typed
     * @param directory a directory for the results, in place of one in the archive
     */
    public record Request(Place place, CloudRequest cloud, List<String> flags, String name, Optional<Path> directory) {}

    /** Where the job's machines come from. */
    public sealed interface Place {}

    public record OnTargets() implements Place {}

    /** Machines of the lab. If {@code blocks} is true, the job waits until enough of them are free. */
    public record InLab(boolean blocks) implements Place {}

    public record InCloud(Retention retention, boolean tearsDown) implements Place {}

    public record Result(Outcome outcome, Path directory) {}

    /** Begins and executes a run once its source of machines is ready. An investigation has its own implementation. */
    interface Execution {
        Run begin(PlannedJob job, RunPlacement placement, Run.Settings settings) throws InterruptedException;

        Outcome execute(Run run);
    }

    public Result run(Job written, RunWatcher watcher) throws InterruptedException {
        return run(written, new Execution() {
            @Override
            public Run begin(PlannedJob planned, RunPlacement placement, Run.Settings settings)
                    throws InterruptedException {
                RunInfo info = RunInfo.of(planned.job().config(), owner(planned.job()));
                return Run.begin(
                        new Run.Description(
                                request.name, info, workspace.home().archive(), request.directory, placement),
                        List.of(planned),
                        settings);
            }

            @Override
            public Outcome execute(Run run) {
                return run.execute(watcher, workspace.listeners(List.of()));
            }
        });
    }

    Result run(Job written, Execution execution) throws InterruptedException {
        try (Ssh ssh = workspace.newSsh()) {
            if (request.place instanceof InCloud fresh) {
                return inCloud(written.with(written.config().without("targets")), fresh, ssh, execution);
            }
            return request.place instanceof InLab lab
                    ? inLab(written, lab.blocks, ssh, execution)
                    : onTargets(written, ssh, execution);
        }
    }

    private Result inCloud(Job job, InCloud place, Ssh ssh, Execution execution) throws InterruptedException {
        ChosenCloud cloud = ChosenCloud.of(workspace, request.cloud, false);
        List<PlannedJob> plan = workspace.planner(cloud.isLocal()).plan(List.of(job));
        CloudMachines machines =
                cloud.machines(ssh, place.tearsDown ? place.retention.leavingNothing() : place.retention);
        Run run = execution.begin(
                plan.get(0),
                cloud.placement(request.flags, place.tearsDown),
                settings(Policy.ofRun(1, 0, false), machines, ProcessLease.NONE));
        Result result = execute(run, execution);
        cloud.deleteIdleMachinesLater(machines);
        return place.tearsDown
                ? new Result(
                        result.outcome.or(new TearDown(workspace, cloud).afterRun(run.mark(), false)), result.directory)
                : result;
    }

    /** Runs the job on its own targets. Problems with the tasks and with the targets are reported together. */
    private Result onTargets(Job job, Ssh ssh, Execution execution) throws InterruptedException {
        Planner.Survey survey = workspace.planner(false).survey(List.of(job));
        Set<String> problems = new LinkedHashSet<>(survey.problems());
        Optional<Targets> targets = Optional.empty();
        try {
            targets = Optional.of(targets(job, ssh));
        } catch (InputException e) {
            problems.addAll(e.problems());
        }
        InputException.throwIfAny(problems);
        MachineSource machines = new TargetMachines(
                targets.orElseThrow(), ssh, request.cloud.times().bootTimeout());
        Run.Settings settings = settings(Policy.ofOneJob(Duration.ZERO), machines, ProcessLease.NONE);
        return execute(
                execution.begin(
                        survey.jobs().get(0), placement(request.cloud.login().jumpHost()), settings),
                execution);
    }

    private Targets targets(Job job, Ssh ssh) throws InterruptedException {
        if (!job.roles().isEmpty() && job.config().get("targets").isEmpty()) {
            throw new InputException(
                    "The job has roles, but no 'targets' to run them on. Add targets, lock machines with --lock, or take fresh machines with --cloud NAME or --cloud local.");
        }
        Lab lab = lab(ssh);
        List<Host> inventory = job.config().flag("check-locks").orElse(true)
                ? workspace.store().hosts().all()
                : List.of();
        return new Targets(
                job,
                workspace.site(),
                lab.userSsh(),
                request.cloud.login().jumpHost(),
                name -> Lab.lookUp(name, inventory).map(host -> {
                    Locks.requireOwn(host, owner(job));
                    return lab.reach(host);
                }));
    }

    private Result inLab(Job job, boolean blocks, Ssh ssh, Execution execution) throws InterruptedException {
        Planner.Survey survey = workspace.planner(false).survey(List.of(job));
        Set<String> problems = new LinkedHashSet<>(survey.problems());
        if (job.config().get("targets").isPresent()) {
            problems.add(job.config().originOf("targets")
                    + ": --lock chooses the machines, so the job can have no 'targets'. Leave out one of the two.");
        }
        InputException.throwIfAny(problems);
        Lab lab = lab(ssh);
        LabSettings site = workspace.site().lab();
        try (RenewedLease lease = new RenewedLease(workspace.store(), site.lease(), List.of(), 0);
                BackgroundTasks chores =
                        new BackgroundTasks(failure -> workspace.output().warn(Words.cause(failure)))) {
            LabMachines machines = new LabMachines(
                    workspace.store().hosts(), new SshLabHosts(lab, chores), lease, 0, site.unlockOnFailure());
            JobNeeds needs =
                    Run.needs(RunMark.of(request.name, ""), survey.jobs()).get(0);
            machines.check(List.of(needs));
            Nuke.reclaimFromLostWorkers(lab, lease, workspace.output()::progress);
            // Check this before the run is recorded, so that a refusal leaves no run in the store.
            if (!blocks && !machines.hasFree(needs)) {
                throw new UnavailableException("The job needs " + needs.demand()
                        + ", and too few are up and free. Add --block to wait for them.");
            }
            Policy policy = Policy.ofOneJob(blocks ? site.maxJobAge() : Duration.ZERO);
            return execute(
                    execution.begin(
                            survey.jobs().get(0), placement(Optional.empty()), settings(policy, machines, lease)),
                    execution);
        }
    }

    private Run.Settings settings(Policy policy, MachineSource machines, ProcessLease lease) {
        return new Run.Settings(policy, 0, machines, lease, workspace.store(), workspace.output());
    }

    private static Result execute(Run run, Execution execution) {
        return new Result(execution.execute(run), run.archive().job(1));
    }

    private Optional<Path> keyFile() {
        return request.cloud.login().keyFile().or(workspace.site().ssh()::key).map(Path::toAbsolutePath);
    }

    private Lab lab(Ssh ssh) throws InterruptedException {
        return workspace.lab(ssh, keyFile(), request.cloud.times().bootTimeout());
    }

    private RunPlacement placement(Optional<String> jumpHost) {
        return new RunPlacement("", "", "", keyFile(), jumpHost, List.of());
    }

    private String owner(Job job) {
        return request.cloud.owner().or(() -> job.config().text("owner")).orElse(workspace.defaultOwner());
    }
}

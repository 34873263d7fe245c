package io.loligo.runner.app;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.loligo.facets.job.Job;
import io.loligo.facets.site.ReportSettings;
import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.RunMark;
import io.loligo.provisioner.openstack.Preflight;
import io.loligo.runner.machines.CloudMachines;
import io.loligo.runner.machines.ProcessLease;
import io.loligo.runner.plan.PlannedJob;
import io.loligo.runner.plan.Planner;
import io.loligo.runner.remote.ssh.Ssh;
import io.loligo.runner.results.Results;
import io.loligo.runner.results.report.ResultListeners;
import io.loligo.runner.results.upload.Upload;
import io.loligo.runner.schedule.Policy;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.store.StoredRun;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Runs a suite's jobs on a cloud, and then uploads, mails and tears down as the user has asked. */
public record RunSuite(Workspace workspace, ChosenCloud cloud, Request request) {
    /**
     * The user's choices for running a suite.
     *
     * @param archive the parent of the run's directory
     * @param email who is mailed the results; if empty, the site file decides
     * @param flags the flags as they were typed, which are stored with the run for resuming it
     */
    public record Request(
            MachineUse machines,
            Optional<Path> archive,
            Optional<UploadRun.Request> upload,
            Optional<String> email,
            boolean tearsDown,
            List<String> flags) {
        Retention retention() {
            return tearsDown ? machines.retention().leavingNothing() : machines.retention();
        }
    }

    /** What a run would do. The run would not start if there are any {@code problems}. */
    public record Preview(Planner.Survey survey, Preflight preflight, MachineTime time, int simultaneousJobs) {
        public List<String> problems() {
            return Stream.concat(survey.problems().stream(), preflight.problems().stream())
                    .toList();
        }
    }

    private interface Start {
        Run begin(Run.Settings settings) throws InterruptedException;
    }

    /** Works out what a run would do, without creating anything. */
    public Preview preview(String name, List<Job> jobs) throws InterruptedException {
        Planner.Survey survey = workspace.planner(cloud.isLocal()).survey(jobs);
        recipients();
        List<MachineRequest> requests =
                CloudMachines.requests(Run.needs(RunMark.of(name, RunMark.newId()), survey.jobs()));
        Preflight preflight = Preflight.of(cloud.enter(), cloud.bootOptions(), requests);
        int maxJobs =
                request.machines.policy(cloud.provisioner(), workspace.site()).maxJobs();
        MachineTime time = MachineTime.of(
                survey.jobs(),
                workspace.store(),
                request.retention().reuse(workspace.site()),
                Math.min(maxJobs, preflight.atOnce()));
        return new Preview(survey, preflight, time, maxJobs);
    }

    public Preview previewResume(StoredRun run) throws InterruptedException {
        return preview(run.name(), asPlanned(workspace.store().jobs().unfinished(run.name())));
    }

    public Outcome run(NewJobs run, RunWatcher watcher) throws InterruptedException {
        List<PlannedJob> jobs = workspace.planner(cloud.isLocal()).plan(run.jobs());
        return execute(watcher, settings -> {
            Run begun = Run.begin(
                    new Run.Description(
                            run.name(),
                            run.info(),
                            request.archive.orElse(workspace.home().archive()),
                            Optional.empty(),
                            cloud.placement(request.flags, request.tearsDown)),
                    jobs,
                    settings);
            run.recipe().ifPresent(recipe -> recipe.save(workspace, begun.mark().name(), run.jobs()));
            return begun;
        });
    }

    /** Runs the jobs that a killed or interrupted run did not finish. A job that has shown a failure is finished. */
    public Outcome resume(StoredRun run, RunWatcher watcher) throws InterruptedException {
        List<StoredJob> unfinished = workspace.store().jobs().unfinished(run.name());
        List<PlannedJob> jobs = workspace.planner(cloud.isLocal()).plan(asPlanned(unfinished));
        return execute(watcher, settings -> Run.resume(run, unfinished, jobs, settings));
    }

    /** Hands the run to the cluster's controller. {@code cloudFlags} reach its worker if this run boots it. */
    public void handToController(NewJobs run, List<String> cloudFlags) throws InterruptedException {
        new ControllerRuns(workspace, cloud)
                .hand(
                        run.name(),
                        run.info().owner(),
                        workspace.planner(cloud.isLocal()).plan(run.jobs()),
                        request.machines,
                        cloudFlags);
    }

    private List<Job> asPlanned(List<StoredJob> jobs) {
        return jobs.stream().map(workspace.store().jobs()::asPlanned).toList();
    }

    /** Returns who is mailed the results. Throws if mail could not be sent to them. */
    @CanIgnoreReturnValue
    private Optional<String> recipients() {
        ReportSettings site = workspace.site().reports();
        Optional<String> recipients = request.email.or(
                () -> site.recipient().filter(any -> site.smtp().isPresent()));
        recipients.ifPresent(workspace.mail()::check);
        return recipients;
    }

    private Outcome execute(RunWatcher watcher, Start start) throws InterruptedException {
        Optional<String> recipients = recipients();
        UserOutput output = workspace.output();
        UploadRun uploader = new UploadRun(workspace);
        try (Ssh ssh = workspace.newSsh()) {
            CloudMachines machines = cloud.machines(ssh, request.retention());
            Policy policy = request.machines.policy(machines.provisioner(), workspace.site());
            Optional<Upload> upload = request.upload.isPresent()
                    ? Optional.of(uploader.check(request.upload.get(), Optional.empty(), ssh, () -> cloud))
                    : Optional.empty();
            ResultListeners listeners = workspace.listeners(upload.stream().toList());
            Run run = start.begin(new Run.Settings(
                    policy, request.machines.retries(), machines, ProcessLease.NONE, workspace.store(), output));
            String name = run.mark().name();
            upload.ifPresent(checked -> checked.saveDestination(name));
            Outcome outcome = run.execute(watcher, listeners);
            cloud.deleteIdleMachinesLater(machines);
            if (upload.isPresent() && outcome != Outcome.INTERRUPTED) {
                outcome = outcome.or(uploader.send(upload.get(), name));
            }
            if (recipients.isPresent()) {
                outcome = outcome.or(Outcome.of(
                        output,
                        () -> workspace.mail().sendResults(Results.find(name, workspace.store()), recipients.get())));
            }
            return request.tearsDown
                    ? outcome.or(new TearDown(workspace, cloud).afterRun(run.mark(), upload.isPresent()))
                    : outcome;
        }
    }
}

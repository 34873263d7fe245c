package io.loligo.cli;

import io.loligo.facets.InputException;
import io.loligo.facets.job.Job;
import io.loligo.facets.suite.BaseConfig;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.plan.Planner;
import io.loligo.runner.report.Followers;
import io.loligo.runner.results.Results;
import io.loligo.runner.run.Rerun;
import io.loligo.runner.run.Run;
import io.loligo.runner.run.RunSettings;
import io.loligo.runner.ssh.Ssh;
import io.loligo.runner.store.Runs;
import io.loligo.runner.store.StoredRun;
import io.loligo.runner.store.Subject;
import io.loligo.runner.upload.Upload;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "openstack",
        description = "Run a suite on a cloud, upload its results, or delete its machines.",
        customSynopsis = {
            "loligo openstack --suite SUITE [--dry-run] [--upload] [--teardown] [FLAG...] [YAML...]",
            "       loligo openstack --resume [RUN]",
            "       loligo openstack --rerun RUN [--rerun-statuses LIST]",
            "       loligo openstack --upload",
            "       loligo openstack --teardown [--run RUN] [--expired] [--dry-run]"
        },
        sortOptions = false)
final class OpenStackCommand implements Subcommand {
    @Spec
    CommandSpec spec = CommandSpec.create();

    @Option(
            names = {"-s", "--suite"},
            paramLabel = "SUITE",
            description = "A name under --suite-dir, a path, or a bundled suite: dummy, smoke.")
    Optional<String> suite = Optional.empty();

    @Parameters(paramLabel = "YAML", description = "Files to merge on top of every job.")
    List<Path> extraFiles = new ArrayList<>();

    @Option(
            names = "--resume",
            arity = "0..1",
            fallbackValue = "",
            paramLabel = "RUN",
            description = "Run the jobs that a killed or interrupted run did not finish. Default: the newest such run.")
    Optional<String> resume = Optional.empty();

    @Mixin
    RerunOptions rerunOptions = new RerunOptions();

    @Option(
            names = {"-e", "--email"},
            paramLabel = "ADDRESSES",
            description = "Mail the results there. Default: the site's results_email.")
    Optional<String> email = Optional.empty();

    @Option(
            names = "--teardown",
            description = "Delete all that this cluster has in the cloud. With --suite, run that first.")
    boolean teardown;

    @Option(
            names = "--dry-run",
            description = "Show the plan of the run, or what a teardown would delete, and change nothing.")
    boolean dryRun;

    @Option(names = "--json", description = "With --dry-run, print a run's plan as JSON.")
    boolean json;

    @Option(names = "--detach", description = "Return once the run has started. It goes on in the background.")
    boolean detach;

    @Option(
            names = "--controller",
            description =
                    "Hand the run to a long-lived instance in the cloud, and return. --teardown fetches its results.")
    boolean controller;

    @Option(
            names = "--archive",
            paramLabel = "DIR",
            description = "Put results in DIR/<run>/<job>. Default: the archive in LOLIGO_HOME.")
    Optional<Path> archive = Optional.empty();

    @Option(
            names = "--owner",
            paramLabel = "NAME",
            description = "Whose run and machines these are. Default: your user name.")
    Optional<String> owner = Optional.empty();

    /** Teuthology's scripts pass it, and a run is waited for unless it is detached. */
    @Option(names = "--wait", hidden = true)
    boolean waits;

    @Mixin
    MachineOptions machineOptions = new MachineOptions();

    @Mixin
    Teardown.Options teardownOptions = new Teardown.Options();

    @Mixin
    CloudOptions cloudOptions = new CloudOptions();

    @Option(names = "--name", paramLabel = "CLUSTER", description = "The same as --cluster.")
    void name(String cluster) {
        cloudOptions.cluster = cluster;
    }

    @Mixin
    UploadOptions uploadOptions = new UploadOptions();

    @Mixin
    SuiteOptions suiteOptions = new SuiteOptions();

    @Mixin
    BuildOptions buildOptions = new BuildOptions();

    private interface Start {
        Run prepare(MachineSource source, RunSettings.Policy policy) throws InterruptedException;
    }

    @Override
    public ExitCode run(Workspace workspace) throws InterruptedException {
        machineOptions.check();
        boolean runsJobs = checkChoice();
        if (!runsJobs) {
            return withoutJobs(workspace);
        } else if (detach && !dryRun && !Detached.isThis(workspace)) {
            return Detached.start(spec.commandLine().getParseResult().originalArgs(), workspace);
        } else if (resume.isPresent()) {
            StoredRun run = workspace.store().runs().resumable(resume.get());
            return Flags.withEarlier(new OpenStackCommand(), spec, run.origins().flags())
                    .resume(run, workspace);
        } else if (rerunOptions.run.isPresent()) {
            Optional<Rerun> rerun = rerunOptions.find(owner, workspace);
            return rerun.isEmpty()
                    ? ExitCode.PASSED
                    : Flags.withEarlier(
                                    new OpenStackCommand(),
                                    spec,
                                    rerun.get().earlier().origins().flags())
                            .rerun(rerun.get(), workspace);
        }
        return runSuite(
                workspace, suiteOptions.source.find(suite.orElseThrow(), workspace, buildOptions.branch(workspace)));
    }

    /** Returns whether there are jobs to run. */
    private boolean checkChoice() {
        long sources = Stream.of(suite, resume, rerunOptions.run)
                .filter(Optional::isPresent)
                .count();
        if (sources > 1) {
            throw new InputException("Give only one of --suite, --resume and --rerun.");
        } else if (sources == 1 && suite.isEmpty()) {
            RerunOptions.refuseChanges(extraFiles, Flags.typed(spec, suiteOptions, buildOptions));
        }
        if ((teardownOptions.narrows() || teardownOptions.force) && (sources > 0 || !teardown)) {
            throw new InputException("--run, --expired and --force belong to a --teardown of its own.");
        }
        if (controller
                && sources > 0
                && List.of(
                                teardown,
                                detach,
                                machineOptions.failFast,
                                resume.isPresent(),
                                email.isPresent(),
                                uploadOptions.isWanted())
                        .contains(true)) {
            throw new InputException(
                    "--controller goes with none of --teardown, --detach, --fail-fast, --resume, --email and --upload. Upload after the teardown.");
        }
        return sources > 0;
    }

    private ExitCode withoutJobs(Workspace workspace) throws InterruptedException {
        if (!extraFiles.isEmpty() || !(teardown || uploadOptions.isWanted())) {
            throw new InputException(
                    "Say what to do: --suite SUITE, --resume, --rerun RUN, --upload or --teardown. To try it out: "
                            + Terminal.program() + " openstack --suite dummy");
        }
        ExitCode exit = uploadOptions.isWanted() && !dryRun ? uploadAgain(workspace) : ExitCode.PASSED;
        return teardown
                ? exit.or(new Teardown(workspace, cloudOptions.choose(workspace, owner, true))
                        .run(teardownOptions, dryRun, uploadOptions.isWanted()))
                : exit;
    }

    private ExitCode runSuite(Workspace workspace, SourceOptions.Found found) throws InterruptedException {
        ChosenCloud cloud = cloudOptions.choose(workspace, owner, found.suite().bundled());
        BaseConfig base = new BaseConfig(
                owner.orElse(workspace.environment.login()),
                LocalDateTime.now(ZoneId.systemDefault()),
                "openstack",
                found.suite().name(),
                buildOptions.build(workspace),
                found.commit(),
                suiteOptions.source.relpath);
        return begin(
                base.runName(),
                new Subject(base.suite(), base.build().branch(), owner.orElse(workspace.defaultOwner())),
                suiteOptions.jobsToRun(found, base, extraFiles, found.suitePath()),
                cloud,
                workspace);
    }

    private ExitCode rerun(Rerun rerun, Workspace workspace) throws InterruptedException {
        Subject earlier = rerun.earlier().subject();
        return begin(
                rerun.name(),
                new Subject(earlier.suite(), earlier.branch(), owner.orElse(workspace.defaultOwner())),
                rerun.jobs(),
                cloudOptions.choose(workspace, owner, false),
                workspace);
    }

    private ExitCode begin(String name, Subject subject, List<Job> jobs, ChosenCloud cloud, Workspace workspace)
            throws InterruptedException {
        Planner.Survey survey = workspace.planner(cloud.isLocal()).survey(jobs);
        if (controller && !dryRun) {
            InputException.throwIfAny(survey.problems());
            new ControllerUse(workspace, cloud)
                    .hand(name, subject.owner(), survey.jobs(), machineOptions, Flags.typed(spec, cloudOptions), owner);
            return ExitCode.PASSED;
        }
        return execute(
                name,
                survey,
                cloud,
                workspace,
                (source, policy) -> Run.prepare(
                        new RunSettings(
                                name,
                                subject,
                                archive.orElse(workspace.home.archive()),
                                Optional.empty(),
                                policy,
                                source.origins()),
                        survey.jobs(),
                        source.provisioner(),
                        workspace.store(),
                        Terminal::progress));
    }

    private ExitCode resume(StoredRun run, Workspace workspace) throws InterruptedException {
        ChosenCloud cloud = cloudOptions.choose(workspace, owner, false);
        cloud.expect(run.origins().scope());
        Planner.Survey survey = workspace
                .planner(cloud.isLocal())
                .survey(workspace.store().jobs().unfinished(run.name()).stream()
                        .map(workspace.store().jobs()::asPlanned)
                        .toList());
        return execute(
                run.name(),
                survey,
                cloud,
                workspace,
                (source, policy) -> Run.resume(
                        run, policy, survey.jobs(), source.provisioner(), workspace.store(), Terminal::progress));
    }

    private ExitCode execute(String name, Planner.Survey survey, ChosenCloud cloud, Workspace workspace, Start start)
            throws InterruptedException {
        InputException.throwIfAny(dryRun ? List.of() : survey.problems());
        Optional<String> recipients = email.or(() -> workspace
                .site()
                .reports()
                .recipient()
                .filter(any -> workspace.site().reports().smtp().isPresent()));
        recipients.ifPresent(workspace.mail()::check);
        MachineSource source = cloud.source(Flags.typed(spec, machineOptions, cloudOptions, uploadOptions), teardown);
        RunSettings.Policy policy = machineOptions.policy(source.provisioner(), teardown);
        if (dryRun) {
            DryRun.of(name, survey, cloud, policy.simultaneousJobs(), workspace).show(json);
            return ExitCode.PASSED;
        }
        try (Ssh ssh = workspace.newSsh()) {
            Optional<Upload> upload = uploadOptions.isWanted()
                    ? Optional.of(UploadOptions.check(
                            uploadOptions.request(workspace.site(), Optional.empty()), workspace, ssh, () -> cloud))
                    : Optional.empty();
            Followers followers = workspace.followers(upload.stream().toList());
            Run run = start.prepare(source, policy);
            upload.ifPresent(checked -> checked.intendFor(run.name()));
            RunDisplay display = new RunDisplay(workspace, run.name(), false, followers);
            ExitCode exit = display.watch(
                    run.jobs(), watcher -> run.execute(source.access().apply(ssh), watcher));
            if (upload.isPresent() && !exit.equals(ExitCode.INTERRUPTED)) {
                exit = exit.or(ExitCode.of(() -> UploadOptions.send(upload.get(), workspace.store(), run.name())));
            }
            if (recipients.isPresent()) {
                exit = exit.or(ExitCode.of(() ->
                        workspace.mail().sendResults(Results.find(run.name(), workspace.store()), recipients.get())));
            }
            if (teardown) {
                return exit.or(ExitCode.of(() -> Concurrently.shielded(
                        () -> new Teardown(workspace, cloud).afterRun(run.name(), upload.isPresent()))));
            }
            display.listMachines();
            return exit;
        }
    }

    private ExitCode uploadAgain(Workspace workspace) throws InterruptedException {
        StoredRun latest = workspace.store().runs().find(Runs.LATEST);
        // Not whatever cloud the environment names now, which might make public a run that was meant for another.
        cloudOptions.cloud = cloudOptions.cloud.or(
                () -> Optional.of(latest.origins().cloud()).filter(name -> !name.isEmpty()));
        try (Ssh ssh = workspace.newSsh()) {
            Upload upload = UploadOptions.check(
                    uploadOptions.request(workspace.site(), Optional.of(latest)),
                    workspace,
                    ssh,
                    () -> cloudOptions.choose(workspace, owner, false));
            return ExitCode.of(() -> UploadOptions.send(upload, workspace.store(), latest.name()));
        }
    }
}

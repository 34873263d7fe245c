package io.loligo.cli.command;

import io.loligo.cli.terminal.Detached;
import io.loligo.cli.terminal.DryRun;
import io.loligo.cli.terminal.ExitCode;
import io.loligo.cli.terminal.RunDisplay;
import io.loligo.cli.terminal.Terminal;
import io.loligo.facets.InputException;
import io.loligo.facets.yaml.Mapping;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.app.ChosenCloud;
import io.loligo.runner.app.CloudRequest;
import io.loligo.runner.app.ExpandSuite;
import io.loligo.runner.app.MachineUse;
import io.loligo.runner.app.NewJobs;
import io.loligo.runner.app.Outcome;
import io.loligo.runner.app.Rerun;
import io.loligo.runner.app.RunSuite;
import io.loligo.runner.app.RunWatcher;
import io.loligo.runner.app.TearDown;
import io.loligo.runner.app.UploadRun;
import io.loligo.runner.app.UserOutput;
import io.loligo.runner.app.Workspace;
import io.loligo.runner.store.Demand;
import io.loligo.runner.store.StoredRun;
import java.nio.file.Path;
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
            "       loligo openstack --rerun RUN [--rerun-statuses LIST] [--edited] [--reuse]",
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

    @Option(names = "--edited", description = "With --rerun: take the jobs from the suite's files as they are now.")
    boolean edited;

    @Option(
            names = {"-e", "--email"},
            paramLabel = "ADDRESSES",
            description = "Mail the results to these addresses. Default: the site's results_email.")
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

    @Option(names = "--no-page", description = "Do not start the web page in the background, as in a CI job.")
    boolean noPage;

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
            description = "The owner of the run and its machines. Default: your user name.")
    Optional<String> owner = Optional.empty();

    /** Accepted for teuthology's scripts, and ignored: the command always waits for a run unless it is detached. */
    @Option(names = "--wait", hidden = true)
    boolean waits;

    @Mixin
    MachineOptions machineOptions = new MachineOptions();

    @Option(
            names = "--run",
            paramLabel = "RUN",
            description =
                    "With --teardown, only this run's: its name, its id, whole words that only its name has, or 'latest'.")
    Optional<String> onlyRun = Optional.empty();

    @Option(names = "--expired", description = "With --teardown, delete only what has outlasted its --keep-for.")
    boolean expired;

    @Option(names = "--force", description = "With --teardown, also delete the machines of a run that is still going.")
    boolean force;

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

    @Mixin
    ChangeOptions changeOptions = new ChangeOptions();

    @Override
    public ExitCode run(Workspace workspace, Terminal terminal) throws InterruptedException {
        machineOptions.check();
        if (edited && rerunOptions.run.isEmpty()) {
            throw new InputException("--edited needs --rerun RUN.");
        }
        boolean runsJobs = checkChoice();
        if (!runsJobs) {
            return withoutJobs(workspace);
        } else if (detach && !dryRun && !Detached.isThis(workspace)) {
            return Detached.start(spec.commandLine().getParseResult().originalArgs(), workspace, terminal);
        } else if (resume.isPresent()) {
            StoredRun run = workspace.store().runs().resumable(resume.get());
            return Flags.withEarlier(
                            new OpenStackCommand(), spec, run.placement().flags())
                    .resume(run, workspace, terminal);
        } else if (rerunOptions.run.isPresent()) {
            Optional<Rerun> rerun = Rerun.find(workspace, rerunOptions.request(changeOptions.changes(), edited), owner);
            return rerun.isEmpty()
                    ? ExitCode.PASSED
                    : Flags.withEarlier(
                                    new OpenStackCommand(),
                                    spec,
                                    rerun.get().earlier().placement().flags().stream()
                                            .filter(flag -> !flag.matches("--(no-)?reuse"))
                                            .toList())
                            .rerun(rerun.get(), workspace, terminal);
        }
        ExpandSuite expansion = ExpandSuite.of(
                workspace,
                suiteOptions
                        .request(suite.orElseThrow(), buildOptions, extraFiles, terminal)
                        .with(changeOptions.changes()));
        RunSuite run = runSuite(
                workspace,
                cloudOptions.request(owner),
                expansion.found().suite().bundled(),
                machineOptions.request());
        return begin(run, expansion.jobsToRun(owner, Demand.CLOUD, Mapping.EMPTY), terminal);
    }

    /** Rejects flags that do not go together, and returns whether there are jobs to run. */
    private boolean checkChoice() {
        long sources = Stream.of(suite, resume, rerunOptions.run)
                .filter(Optional::isPresent)
                .count();
        if (sources > 1) {
            throw new InputException("Give only one of --suite, --resume and --rerun.");
        } else if (sources == 1 && suite.isEmpty()) {
            RerunOptions.refuseChanges(extraFiles, Flags.typed(spec, suiteOptions, buildOptions));
        }
        if (suite.isEmpty()
                && rerunOptions.run.isEmpty()
                && !Flags.typed(spec, changeOptions).isEmpty()) {
            throw new InputException(
                    "--env, --set, --revision, --project and --pause-on-failure change new jobs, so they need --suite or --rerun.");
        }

        if ((onlyRun.isPresent() || expired || force) && (sources > 0 || !teardown)) {
            throw new InputException(
                    "--run, --expired and --force need --teardown, without --suite, --resume or --rerun.");
        }
        if (controller
                && sources > 0
                && List.of(
                                teardown,
                                detach,
                                machineOptions.failFast,
                                resume.isPresent(),
                                email.isPresent(),
                                uploadOptions.request().isPresent())
                        .contains(true)) {
            throw new InputException(
                    "--controller cannot be combined with --teardown, --detach, --fail-fast, --resume, --email or --upload. Upload after the teardown.");
        }
        return sources > 0;
    }

    private ExitCode withoutJobs(Workspace workspace) throws InterruptedException {
        Optional<UploadRun.Request> upload = uploadOptions.request();
        if (!extraFiles.isEmpty() || !(teardown || upload.isPresent())) {
            throw new InputException(
                    "Say what to do: --suite SUITE, --resume, --rerun RUN, --upload or --teardown. To try it out: "
                            + UserOutput.program() + " openstack --suite dummy");
        }
        CloudRequest cloud = cloudOptions.request(owner);
        Outcome outcome = Outcome.PASSED;
        if (upload.isPresent() && !dryRun) {
            UploadRun uploader = new UploadRun(workspace);
            cloud = uploader.cloudOfLatest(cloud);
            outcome = uploader.sendLatest(upload.get(), cloud);
        }
        if (teardown) {
            outcome = outcome.or(new TearDown(workspace, ChosenCloud.of(workspace, cloud, true))
                    .run(new TearDown.Request(onlyRun, expired, force, dryRun, upload.isPresent())));
        }
        return ExitCode.of(outcome);
    }

    private RunSuite runSuite(Workspace workspace, CloudRequest cloud, boolean mayUseLocalCloud, MachineUse machines)
            throws InterruptedException {
        return new RunSuite(
                workspace,
                ChosenCloud.of(workspace, cloud, mayUseLocalCloud),
                new RunSuite.Request(
                        machines,
                        archive,
                        uploadOptions.request(),
                        email,
                        teardown,
                        Flags.typed(spec, machineOptions, cloudOptions, uploadOptions)));
    }

    private ExitCode rerun(Rerun rerun, Workspace workspace, Terminal terminal) throws InterruptedException {
        MachineUse machines = machineOptions.request();
        return begin(
                runSuite(
                        workspace,
                        cloudOptions.request(owner),
                        false,
                        machines.with(machines.retention().forRerun(rerun.keptFor()))),
                rerun.forOwner(owner.orElse(workspace.defaultOwner())),
                terminal);
    }

    private ExitCode begin(RunSuite run, NewJobs jobs, Terminal terminal) throws InterruptedException {
        if (dryRun) {
            DryRun.of(run.preview(jobs.name(), jobs.jobs())).show(json, terminal);
            return ExitCode.PASSED;
        } else if (controller) {
            run.handToController(jobs, Flags.typed(spec, cloudOptions));
            return ExitCode.PASSED;
        }
        return watch(run.workspace(), display -> run.run(jobs, display), terminal);
    }

    private ExitCode resume(StoredRun stored, Workspace workspace, Terminal terminal) throws InterruptedException {
        RunSuite run = runSuite(
                workspace,
                cloudOptions.request(owner).expecting(stored.placement().scope()),
                false,
                machineOptions.request());
        if (dryRun) {
            DryRun.of(run.previewResume(stored)).show(json, terminal);
            return ExitCode.PASSED;
        }
        return watch(workspace, display -> run.resume(stored, display), terminal);
    }

    private ExitCode watch(Workspace workspace, Concurrently.Work<RunWatcher, Outcome> run, Terminal terminal)
            throws InterruptedException {
        RunDisplay display =
                new RunDisplay(workspace, terminal, noPage ? RunDisplay.Show.RUN : RunDisplay.Show.PAGE, false);
        Outcome outcome = run.apply(display);
        if (!teardown) {
            display.listMachines();
        }
        return ExitCode.of(outcome);
    }
}

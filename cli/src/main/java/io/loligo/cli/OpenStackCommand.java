package io.loligo.cli;

import io.loligo.facets.InputException;
import io.loligo.facets.job.Job;
import io.loligo.facets.suite.BaseConfig;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.job.Keep;
import io.loligo.runner.plan.PlannedJob;
import io.loligo.runner.run.Run;
import io.loligo.runner.run.RunSettings;
import io.loligo.runner.ssh.Ssh;
import io.loligo.runner.store.Origins;
import io.loligo.runner.store.Runs;
import io.loligo.runner.store.StoredRun;
import io.loligo.runner.upload.Upload;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "openstack",
        description = "Run a suite on a cloud, upload its results, or delete its machines.",
        customSynopsis = {
            "loligo openstack --suite SUITE [--upload] [--teardown] [FLAG...] [YAML...]",
            "       loligo openstack --upload",
            "       loligo openstack --teardown"
        },
        sortOptions = false)
final class OpenStackCommand implements Subcommand {
    @Option(
            names = {"-s", "--suite"},
            paramLabel = "SUITE",
            description = "A name under --suite-dir, a path, or a bundled suite: dummy, smoke.")
    Optional<String> suite = Optional.empty();

    @Parameters(paramLabel = "YAML", description = "Files to merge on top of every job.")
    List<Path> extraFiles = new ArrayList<>();

    @Option(
            names = "--teardown",
            description = "Delete all that this cluster has in the cloud. With --suite, run that first.")
    boolean teardown;

    @Option(
            names = "--keep",
            paramLabel = "WHICH",
            description =
                    "Whose machines stay until --teardown: last (failed jobs and the last job; the default), failed, all or none.")
    Keep keep = Keep.LAST;

    @Option(names = "--simultaneous-jobs", paramLabel = "N", description = "How many jobs run at once. Default: 1.")
    int simultaneousJobs = 1;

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

    /** Teuthology's scripts pass it, and a run is always waited for. */
    @Option(names = "--wait", hidden = true)
    boolean waits;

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

    @Override
    public ExitCode run(Workspace workspace) throws InterruptedException {
        if (simultaneousJobs < 1) {
            throw new InputException("--simultaneous-jobs must be 1 or more.");
        }
        if (suite.isPresent()) {
            return runSuite(
                    workspace, suiteOptions.source.find(suite.get(), workspace, buildOptions.branch(workspace)));
        }
        if (!extraFiles.isEmpty() || !(teardown || uploadOptions.isWanted())) {
            throw new InputException("Say what to do: --suite SUITE, --upload or --teardown. To try it out: "
                    + Terminal.program() + " openstack --suite dummy");
        }
        ExitCode exit = uploadOptions.isWanted() ? uploadAgain(workspace) : ExitCode.PASSED;
        if (teardown) {
            new Teardown(workspace, cloudOptions.choose(workspace, owner, true)).run(uploadOptions.isWanted());
        }
        return exit;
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
        List<Job> jobs = suiteOptions.jobsToRun(found, base, extraFiles);
        List<PlannedJob> planned = workspace.planner(cloud.isLocal()).plan(found.withSuitePath(jobs));
        MachineSource source = cloud.source();
        try (Ssh ssh = workspace.newSsh()) {
            Optional<Upload> upload = uploadOptions.isWanted()
                    ? Optional.of(UploadOptions.check(
                            uploadOptions.request(workspace.site(), Optional.empty()), workspace, ssh, () -> cloud))
                    : Optional.empty();
            Run run = Run.prepare(
                    settings(workspace, base, source.origins()), planned, source.provisioner(), workspace.store());
            upload.ifPresent(checked -> checked.intendFor(workspace.store(), run.name()));
            RunDisplay display = new RunDisplay(workspace, run.name(), false);
            ExitCode exit = display.watch(
                    planned, watcher -> run.execute(source.access().apply(ssh), watcher));
            if (upload.isPresent() && !exit.equals(ExitCode.INTERRUPTED)) {
                exit = exit.or(ExitCode.of(() -> UploadOptions.send(upload.get(), workspace.store(), run.name())));
            }
            if (teardown) {
                return exit.or(ExitCode.of(
                        () -> Concurrently.shielded(() -> new Teardown(workspace, cloud).run(upload.isPresent()))));
            }
            display.listMachines();
            return exit;
        }
    }

    private RunSettings settings(Workspace workspace, BaseConfig base, Origins origins) {
        return new RunSettings(
                base.runName(),
                base.suite(),
                owner.orElse(workspace.defaultOwner()),
                archive.orElse(workspace.home.archive()),
                Optional.empty(),
                new RunSettings.Policy(simultaneousJobs, teardown ? Keep.NONE : keep),
                origins);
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

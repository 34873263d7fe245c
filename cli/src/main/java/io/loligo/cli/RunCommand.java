package io.loligo.cli;

import io.loligo.facets.InputException;
import io.loligo.facets.job.Job;
import io.loligo.facets.suite.BaseConfig;
import io.loligo.facets.suite.SuitePath;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Origin;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.job.Keep;
import io.loligo.runner.job.Keeping;
import io.loligo.runner.lab.LabRoom;
import io.loligo.runner.plan.PlannedJob;
import io.loligo.runner.report.Followers;
import io.loligo.runner.run.JobFiles;
import io.loligo.runner.run.Run;
import io.loligo.runner.run.RunSettings;
import io.loligo.runner.ssh.Ssh;
import io.loligo.runner.store.Demand;
import io.loligo.runner.store.Subject;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "run",
        description = "Run one job: on its targets, on machines of the lab, or on fresh ones.",
        sortOptions = false,
        abbreviateSynopsis = true)
final class RunCommand implements Subcommand {
    @Spec
    CommandSpec spec = CommandSpec.create();

    @Parameters(
            arity = "1..*",
            paramLabel = "FILE",
            description = "YAML files, merged from left to right. '-' is standard input.")
    List<String> files = new ArrayList<>();

    @Option(
            names = {"-a", "--archive"},
            paramLabel = "DIR",
            description = "The job's directory of results. Default: its archive_path, else one in LOLIGO_HOME.")
    Optional<Path> archive = Optional.empty();

    @Option(names = "--name", paramLabel = "NAME", description = "The run's name.")
    Optional<String> name = Optional.empty();

    @Option(
            names = "--description",
            paramLabel = "TEXT",
            description = "The job's description. Default: the names of its files.")
    Optional<String> description = Optional.empty();

    @Option(
            names = "--owner",
            paramLabel = "NAME",
            description = "Whose job and machines these are. Default: your user name.")
    Optional<String> owner = Optional.empty();

    @Option(
            names = "--suite-path",
            paramLabel = "DIR",
            description = "Where the job's own tasks and workunits are. Default: beside its last file.")
    Optional<Path> suitePath = Optional.empty();

    @Option(names = "--interactive-on-error", description = "Open a prompt at the first failure, before any clean-up.")
    boolean interactiveOnError;

    @Option(
            names = {"-q", "--quiet"},
            description = "Show the job's progress, not its whole log.")
    boolean quiet;

    @Option(names = "--os-type", paramLabel = "OS", description = "Replaces the job's os_type.")
    Optional<String> osType = Optional.empty();

    @Option(names = "--os-version", paramLabel = "VERSION", description = "Replaces the job's os_version.")
    Optional<String> osVersion = Optional.empty();

    @Option(
            names = "--lock",
            description = "Lock machines of the lab for it, by its machine_type, os_type, os_version, arch and labels.")
    boolean lock;

    @Option(names = "--block", description = "With --lock, wait until enough are free.")
    boolean block;

    @Option(
            names = "--machine-type",
            paramLabel = "TYPE",
            description =
                    "Replaces the job's. 'openstack' takes fresh machines from the cloud that the environment names.")
    Optional<String> machineType = Optional.empty();

    @Option(
            names = "--keep",
            paramLabel = "WHICH",
            description = "Whether fresh machines stay until a teardown: last (the default) or all, failed, or none.")
    Keep keep = Keep.LAST;

    @Option(names = "--teardown", description = "Afterwards, delete all that this cluster has in the cloud.")
    boolean teardown;

    @Mixin
    CloudOptions cloudOptions = new CloudOptions();

    @Override
    public ExitCode run(Workspace workspace) throws InterruptedException {
        if (block && !lock) {
            throw new InputException("--block needs --lock.");
        }
        Job job = job(workspace);
        try (Ssh ssh = workspace.newSsh()) {
            return run(job, ssh, workspace);
        }
    }

    private ExitCode run(Job job, Ssh ssh, Workspace workspace) throws InterruptedException {
        String jobOwner = owner.or(() -> job.config().text("owner")).orElse(workspace.defaultOwner());
        boolean wantsCloud = cloudOptions.cloud.isPresent()
                || cloudOptions.keyName.isPresent()
                || ((lock || machineType.isPresent()) && Demand.of(job.config()).isForCloud());
        Optional<ChosenCloud> cloud =
                wantsCloud ? Optional.of(cloudOptions.choose(workspace, owner, false)) : Optional.empty();
        Job placed = wantsCloud ? job.with(job.config().without("targets")) : job;
        Plans plans = plan(
                placed,
                cloud,
                workspace,
                any -> lock
                        ? MachineSource.ofLocks(job, jobOwner, block, cloudOptions, ssh, workspace)
                        : MachineSource.ofTargets(job, jobOwner, cloudOptions, ssh, workspace));
        Keeping keeping = wantsCloud && !teardown
                ? keep
                : lock && !wantsCloud ? LabRoom.keeping(job.config(), workspace.site()) : Keep.NONE;
        Optional<Path> jobDirectory =
                archive.or(() -> job.config().text("archive_path").map(Path::of));
        RunSettings settings = new RunSettings(
                runName(job, workspace),
                Subject.of(job.config(), jobOwner),
                workspace.home.archive(),
                jobDirectory,
                new RunSettings.Policy(1, 0, keeping, 0, false),
                plans.source.origins());
        Followers followers = workspace.followers(List.of());
        Run run = Run.prepare(settings, plans.jobs, plans.source.provisioner(), workspace.store(), Terminal::progress);
        RunDisplay display = new RunDisplay(workspace, run.name(), true, followers);
        ExitCode exit = display.watchOne(
                plans.jobs, quiet, watcher -> run.execute(plans.source.access().apply(ssh), watcher));
        if (cloud.isPresent() && teardown) {
            return exit.or(ExitCode.of(() ->
                    Concurrently.shielded(() -> new Teardown(workspace, cloud.get()).afterRun(run.name(), false))));
        }
        cloud.ifPresentOrElse(any -> display.listMachines(), display::listLocks);
        return exit;
    }

    private record Plans(List<PlannedJob> jobs, MachineSource source) {}

    /** The problems of the tasks and of the targets are listed together. */
    private Plans plan(
            Job job, Optional<ChosenCloud> cloud, Workspace workspace, Concurrently.Work<Job, MachineSource> standing)
            throws InterruptedException {
        Set<String> problems = new LinkedHashSet<>();
        List<PlannedJob> jobs = List.of();
        try {
            jobs = workspace
                    .planner(cloud.filter(ChosenCloud::isLocal).isPresent())
                    .plan(List.of(job));
        } catch (InputException e) {
            problems.addAll(e.problems());
        }
        MachineSource given = null;
        try {
            if (cloud.isEmpty()
                    && !lock
                    && !job.roles().isEmpty()
                    && job.config().get("targets").isEmpty()) {
                throw new InputException(
                        "The job has roles, but no 'targets' to play them. Add those, lock machines with --lock, or take fresh machines with --cloud NAME or --cloud local.");
            }
            given = cloud.isEmpty() ? standing.apply(job) : null;
        } catch (InputException e) {
            problems.addAll(e.problems());
        }
        InputException.throwIfAny(problems);
        return new Plans(
                jobs, given == null ? cloud.orElseThrow().source(Flags.typed(spec, cloudOptions), teardown) : given);
    }

    private Job job(Workspace workspace) throws InterruptedException {
        Mapping config = JobFiles.merge(files);
        Map<String, Object> flags = new HashMap<>();
        osType.ifPresent(value -> flags.put("os_type", value));
        osVersion.ifPresent(value -> flags.put("os_version", value));
        machineType
                .or(() -> workspace.site().lab().machineType().filter(any -> lock && !config.has("machine_type")))
                .ifPresent(value -> flags.put("machine_type", value));
        if (interactiveOnError) {
            flags.put("interactive-on-error", true);
        }
        JobFiles.suitePath(suitePath, config, files, workspace.home).ifPresent(path -> flags.put(SuitePath.KEY, path));
        return new Job(
                description.or(() -> config.text("description")).orElse(String.join(" ", files)),
                List.of(),
                config.merge(Mapping.of(flags, new Origin("the flags", 0))));
    }

    private String runName(Job job, Workspace workspace) {
        String last = files.get(files.size() - 1).replaceAll(".*/|\\.ya?ml$", "");
        return name.or(() -> job.config().text("name"))
                .orElse(workspace.environment.login() + "-"
                        + BaseConfig.timestamp(LocalDateTime.now(ZoneId.systemDefault())) + "-"
                        + (last.equals("-") ? "run" : last));
    }
}

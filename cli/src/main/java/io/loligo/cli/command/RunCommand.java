package io.loligo.cli.command;

import io.loligo.cli.terminal.ExitCode;
import io.loligo.cli.terminal.RunDisplay;
import io.loligo.cli.terminal.Terminal;
import io.loligo.facets.InputException;
import io.loligo.facets.yaml.Fields;
import io.loligo.runner.app.RunJob;
import io.loligo.runner.app.RunJobFiles;
import io.loligo.runner.app.Workspace;
import io.loligo.runner.machines.Keep;
import io.loligo.runner.tasks.setup.Cleanup;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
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
            description =
                    "YAML files, merged from left to right; '-' is standard input. Hosts after them become the targets.")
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
            description = "The owner of the job and its machines. Default: your user name.")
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
            names = "--volume-group",
            paramLabel = "NAME",
            description = "The LVM group of 'scratch' volumes. Default: scratch.")
    Optional<String> volumeGroup = Optional.empty();

    @Option(
            names = "--cleanup",
            paramLabel = "WHEN",
            description =
                    "When volumes and rendered files are removed, and 'cleanup' runs: success (the default), always or never.")
    Optional<Cleanup> cleanup = Optional.empty();

    @Option(
            names = "--lock",
            description =
                    "Lock machines of the lab for the job, by its machine_type, os_type, os_version, arch and labels.")
    boolean lock;

    @Option(names = "--block", description = "With --lock, wait until enough machines are free.")
    boolean block;

    @Option(
            names = "--machine-type",
            paramLabel = "TYPE",
            description =
                    "Replaces the job's machine_type. 'openstack' takes fresh machines from the cloud that the environment names.")
    Optional<String> machineType = Optional.empty();

    @Option(
            names = "--keep",
            paramLabel = "WHICH",
            description = "Whether fresh machines stay until a teardown: last (the default) or all, failed, or none.")
    Optional<Keep> keep = Optional.empty();

    @Mixin
    ReuseOptions reuseOptions = new ReuseOptions();

    @Option(names = "--teardown", description = "Afterwards, delete all that this cluster has in the cloud.")
    boolean teardown;

    @Mixin
    ChangeOptions changeOptions = new ChangeOptions();

    @Mixin
    CloudOptions cloudOptions = new CloudOptions();

    @Override
    public ExitCode run(Workspace workspace, Terminal terminal) throws InterruptedException {
        if (block && !lock) {
            throw new InputException("--block needs --lock.");
        }
        Map<String, Object> keys = Fields.given(
                "os_type",
                osType,
                "os_version",
                osVersion,
                "machine_type",
                machineType,
                "volume_group",
                volumeGroup,
                "cleanup",
                cleanup.map(when -> when.name().toLowerCase(Locale.ROOT)),
                "interactive-on-error",
                Optional.of(true).filter(any -> interactiveOnError));
        RunDisplay display =
                new RunDisplay(workspace, terminal, quiet ? RunDisplay.Show.PROGRESS : RunDisplay.Show.LOG, true);
        RunJobFiles.Result result = new RunJobFiles(workspace)
                .run(
                        new RunJobFiles.Request(
                                files,
                                new RunJobFiles.Naming(name, description, archive),
                                suitePath,
                                keys,
                                changeOptions.changes(),
                                Optional.of(new RunJob.InLab(block)).filter(any -> lock),
                                new RunJob.InCloud(reuseOptions.retention(keep, Keep.LAST), teardown),
                                cloudOptions.request(owner),
                                Flags.typed(spec, cloudOptions)),
                        display);
        display.listWhatStays(result.place());
        return ExitCode.of(result.outcome());
    }
}

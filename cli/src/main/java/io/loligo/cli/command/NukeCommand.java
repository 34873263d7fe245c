package io.loligo.cli.command;

import io.loligo.cli.terminal.ExitCode;
import io.loligo.cli.terminal.Terminal;
import io.loligo.facets.InputException;
import io.loligo.runner.app.Nuke;
import io.loligo.runner.app.Workspace;
import io.loligo.runner.plan.JobFiles;
import java.nio.file.Path;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "nuke",
        description =
                "End what jobs left on your machines: processes, faults, firewall rules, mounts and the test directory.",
        sortOptions = false,
        abbreviateSynopsis = true)
final class NukeCommand implements Subcommand {
    @Option(names = "--owner", paramLabel = "NAME", description = "Whose locks they must have. Default: login@host.")
    Optional<String> owner = Optional.empty();

    @Option(
            names = {"-u", "--unlock"},
            description = "Unlock each afterwards. A virtual machine is simply destroyed.")
    boolean unlock;

    @Option(
            names = {"-r", "--reboot-all", "--reboot"},
            description = "Reboot each afterwards.")
    boolean reboot;

    @Option(
            names = {"-R", "--no-reboot"},
            hidden = true)
    boolean noReboot;

    @Option(
            names = {"-n", "--name"},
            paramLabel = "TEXT",
            description = "Refuse a machine whose lock's description lacks this.")
    String text = "";

    @Option(
            names = {"-a", "--archive"},
            paramLabel = "DIR",
            description = "Take the machines of the job whose directory this is.")
    Optional<Path> archive = Optional.empty();

    @Option(
            names = "--stale",
            description = "Take the owner's machines that jobs have left locked, and clear up after lost workers.")
    boolean stale;

    @Option(names = "--no-check-locks", description = "Also machines that are not in the inventory.")
    boolean strangers;

    @Option(names = "--dry-run", description = "Only say what is there.")
    boolean dryRun;

    @Mixin
    LabOptions machines = new LabOptions();

    @Override
    public ExitCode run(Workspace workspace, Terminal terminal) throws InterruptedException {
        archive.ifPresent(
                directory -> machines.files.add(directory.resolve("config.yaml").toString()));

        if (!stale && machines.written(terminal).isEmpty()) {
            throw new InputException("Name the machines, or give --targets, --archive or --stale.");
        }
        Nuke.Request request =
                new Nuke.Request(owner.orElse(workspace.defaultOwner()), text, unlock, reboot && !noReboot, dryRun);
        boolean checksLocks = !strangers
                && JobFiles.merge(machines.files, terminal::warn)
                        .flag("check-locks")
                        .orElse(true);
        return machines.inLab(workspace, lab -> {
            Nuke nuke = new Nuke(workspace, lab, request);
            return ExitCode.of(stale ? nuke.stale() : nuke.named(machines.written(terminal), checksLocks));
        });
    }
}

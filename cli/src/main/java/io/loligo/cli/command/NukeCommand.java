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
                "Remove what jobs left on your machines: processes, faults, firewall rules, mounts and the test directory.",
        sortOptions = false,
        abbreviateSynopsis = true)
final class NukeCommand implements Subcommand {
    @Option(
            names = "--owner",
            paramLabel = "NAME",
            description = "The owner by whom the machines must be locked. Default: login@host.")
    Optional<String> owner = Optional.empty();

    @Option(
            names = {"-u", "--unlock"},
            description = "Unlock each machine afterwards. A virtual machine is simply destroyed.")
    boolean unlock;

    @Option(
            names = {"-r", "--reboot-all", "--reboot"},
            description = "Reboot each machine afterwards.")
    boolean reboot;

    @Option(
            names = {"-R", "--no-reboot"},
            hidden = true)
    boolean noReboot;

    @Option(
            names = {"-n", "--name"},
            paramLabel = "TEXT",
            description = "Refuse a machine whose lock's description does not contain this text.")
    String text = "";

    @Option(
            names = {"-a", "--archive"},
            paramLabel = "DIR",
            description = "Clean the machines of the job that has this archive directory.")
    Optional<Path> archive = Optional.empty();

    @Option(
            names = "--stale",
            description = "Clean the owner's machines that jobs have left locked, and clear up after lost workers.")
    boolean stale;

    @Option(names = "--no-check-locks", description = "Also clean machines that are not in the inventory.")
    boolean skipsLockCheck;

    @Option(names = "--dry-run", description = "Only list what would be removed.")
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
        boolean checksLocks = !skipsLockCheck
                && JobFiles.merge(machines.files, terminal::warn)
                        .flag("check-locks")
                        .orElse(true);
        return machines.inLab(workspace, lab -> {
            Nuke nuke = new Nuke(workspace, lab, request);
            return ExitCode.of(stale ? nuke.stale() : nuke.named(machines.written(terminal), checksLocks));
        });
    }
}

package io.loligo.cli;

import io.loligo.facets.InputException;
import io.loligo.runner.lab.Janitor;
import io.loligo.runner.lab.Lab;
import io.loligo.runner.lab.Locks;
import io.loligo.runner.lab.Tenure;
import io.loligo.runner.run.JobFiles;
import io.loligo.runner.store.Host;
import io.loligo.runner.store.Store;
import java.nio.file.Path;
import java.util.List;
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
    public ExitCode run(Workspace workspace) throws InterruptedException {
        archive.ifPresent(
                directory -> machines.files.add(directory.resolve("config.yaml").toString()));
        String locker = owner.orElse(workspace.defaultOwner());
        if (!stale && machines.written().isEmpty()) {
            throw new InputException("Name the machines, or give --targets, --archive or --stale.");
        }
        return machines.inLab(workspace, lab -> {
            if (stale && !dryRun) {
                try (Tenure tenure = new Tenure(lab.store(), lab.site().lab().lease(), List.of(), 0, () -> {})) {
                    new Janitor(lab, tenure, Terminal::result).sweep();
                }
            }
            return LabOptions.each(chosen(locker, lab.store()), host -> nuke(host, locker, lab));
        });
    }

    private List<Host> chosen(String locker, Store store) {
        List<Host> all = store.hosts().all();
        if (stale) {
            return all.stream()
                    .filter(host -> host.isLockedBy(locker)
                            && !host.servesAJob()
                            && host.description().matches("/.*/[0-9]+"))
                    .toList();
        } else if (strangers
                || !JobFiles.merge(machines.files, Terminal::warn)
                        .flag("check-locks")
                        .orElse(true)) {
            return machines.written().stream()
                    .map(host -> Lab.lookUp(host.target(), all).orElse(host))
                    .toList();
        }
        return machines.hosts(store);
    }

    private void nuke(Host host, String locker, Lab lab) throws InterruptedException {
        boolean known = !host.traits().machineType().isEmpty();
        if (known) {
            Locks.requireOwn(host, locker);
        }
        if (!host.description().contains(text)) {
            throw new InputException(
                    "The lock of " + host.name() + " is for '" + host.description() + "', not for " + text + ".");
        } else if (!host.up()) {
            Terminal.result(host.name() + ": skipped, since it is marked down");
            return;
        }
        List<String> found =
                unlock && host.slot().isPresent() ? List.of("the guest") : lab.clean(host, reboot && !noReboot, dryRun);
        if (unlock && known && !dryRun) {
            new Locks(lab).unlock(host);
        }
        Terminal.result(host.name() + ": "
                + (found.isEmpty() ? "nothing was left" : (dryRun ? "would end " : "ended ") + String.join(", ", found))
                + (unlock && known && !dryRun ? "; unlocked" : ""));
    }
}

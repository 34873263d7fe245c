package io.loligo.cli.command;

import io.loligo.cli.terminal.ExitCode;
import io.loligo.cli.terminal.Terminal;
import io.loligo.facets.InputException;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.YamlReader;
import io.loligo.runner.app.LockMachines;
import io.loligo.runner.app.Workspace;
import io.loligo.runner.store.Host;
import io.loligo.runner.store.Hosts;
import io.loligo.runner.store.Store;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "lock",
        description = "Lock, unlock and list the lab's machines. Exits 1 if a lock or an unlock fails.",
        sortOptions = false,
        abbreviateSynopsis = true)
final class LockCommand implements Subcommand {
    @Option(names = "--lock", description = "Lock the named machines.")
    boolean lock;

    @Option(names = "--unlock", description = "Unlock the named machines.")
    boolean unlock;

    @Option(
            names = "--lock-many",
            paramLabel = "N",
            description =
                    "Lock any N machines that are up and free, all or nothing, and print them as targets. It needs -m if the lab has several types.")
    Optional<Integer> many = Optional.empty();

    @Option(names = "--update", description = "Set --desc or --status of the named machines.")
    boolean update;

    @Option(names = "-f", description = "Continue after a machine that cannot be locked or unlocked.")
    boolean goesOn;

    @Option(names = "--owner", paramLabel = "NAME", description = "The owner of the locks. Default: login@host.")
    Optional<String> owner = Optional.empty();

    @Option(names = "--desc", paramLabel = "TEXT", description = "What the lock is for.")
    Optional<String> description = Optional.empty();

    @Option(
            names = "--downburst-conf",
            paramLabel = "FILE",
            description = "YAML with a 'downburst' section, for virtual machines.")
    Optional<Path> guest = Optional.empty();

    @Mixin
    HostListing listing = new HostListing();

    @Mixin
    LabOptions machines = new LabOptions();

    @Override
    public ExitCode run(Workspace workspace, Terminal terminal) throws InterruptedException {
        if (Stream.of(lock, unlock, many.isPresent(), update)
                                .filter(chosen -> chosen)
                                .count()
                        + listing.actions()
                != 1) {
            throw new InputException(
                    "Give exactly one of --lock, --unlock, --lock-many, --update, --list, --list-targets, --brief and --summary.");
        } else if (listing.actions() > 0) {
            listing.show(machines, owner, workspace, terminal);
            return ExitCode.PASSED;
        } else if (update) {
            return update(workspace.store(), terminal);
        }
        Hosts.Locker locker =
                new Hosts.Locker(owner.orElse(workspace.defaultOwner()), description.orElse(""), Optional.empty());
        Mapping requirements =
                guest.map(YamlReader::readMapping).orElse(Mapping.EMPTY).merge(listing.requirements());
        return machines.inLab(workspace, lab -> {
            LockMachines locks = new LockMachines(lab, locker, requirements, workspace.output());
            return many.isPresent()
                    ? lockMany(many.get(), locks, terminal)
                    : ExitCode.of(locks.set(machines.hosts(lab.store(), terminal), lock, goesOn));
        });
    }

    private ExitCode update(Store store, Terminal terminal) {
        if (owner.isPresent() || (description.isEmpty() && listing.status.isEmpty())) {
            throw new InputException(
                    "--update needs --desc or --status, and takes no --owner: unlock and lock to change that.");
        }
        for (Host host : machines.hosts(store, terminal)) {
            description.ifPresent(text -> store.hosts().setDescription(host.name(), text));
            listing.status.ifPresent(status -> store.hosts().setUp(host.name(), status == HostListing.State.UP));
        }
        return ExitCode.PASSED;
    }

    private static ExitCode lockMany(int count, LockMachines locks, Terminal terminal) throws InterruptedException {
        Optional<List<Host>> locked = locks.lockAny(count);
        locked.ifPresent(hosts -> terminal.result(HostListing.targets(
                hosts,
                target -> target.contains("@") ? target : locks.lab().site().testUser() + "@" + target)));
        return locked.isPresent() ? ExitCode.PASSED : ExitCode.FAILED;
    }
}

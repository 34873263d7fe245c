package io.loligo.cli;

import static java.util.stream.Collectors.toSet;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.YamlReader;
import io.loligo.provisioner.Provisioner;
import io.loligo.runner.job.EventProgress;
import io.loligo.runner.lab.Lab;
import io.loligo.runner.lab.Locks;
import io.loligo.runner.store.Demand;
import io.loligo.runner.store.Host;
import io.loligo.runner.store.Hosts;
import io.loligo.runner.store.Store;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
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

    @Option(names = "--unlock", description = "Unlock them.")
    boolean unlock;

    @Option(
            names = "--lock-many",
            paramLabel = "N",
            description =
                    "Lock any N that are up and free, or none, and print them as targets. It needs -m if the lab has several types.")
    Optional<Integer> many = Optional.empty();

    @Option(names = "--update", description = "Set --desc or --status of the named machines.")
    boolean update;

    @Option(names = "-f", description = "Go on after a machine that cannot be locked or unlocked.")
    boolean goesOn;

    @Option(names = "--owner", paramLabel = "NAME", description = "Default: login@host.")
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
    public ExitCode run(Workspace workspace) throws InterruptedException {
        if (Stream.of(lock, unlock, many.isPresent(), update)
                                .filter(chosen -> chosen)
                                .count()
                        + listing.actions()
                != 1) {
            throw new InputException(
                    "Give exactly one of --lock, --unlock, --lock-many, --update, --list, --list-targets, --brief and --summary.");
        } else if (listing.actions() > 0) {
            listing.show(machines, owner, workspace);
            return ExitCode.PASSED;
        } else if (update) {
            return update(workspace.store());
        }
        Hosts.Locker locker =
                new Hosts.Locker(owner.orElse(workspace.defaultOwner()), description.orElse(""), Optional.empty());
        Mapping wishes =
                guest.map(YamlReader::readMapping).orElse(Mapping.EMPTY).merge(listing.wishes());
        return machines.inLab(
                workspace,
                lab -> many.isPresent() ? lockMany(many.get(), locker, wishes, lab) : oneByOne(locker, wishes, lab));
    }

    private ExitCode update(Store store) {
        if (owner.isPresent() || (description.isEmpty() && listing.status.isEmpty())) {
            throw new InputException(
                    "--update needs --desc or --status, and takes no --owner: unlock and lock to change that.");
        }
        for (Host host : machines.hosts(store)) {
            description.ifPresent(text -> store.hosts().setDescription(host.name(), text));
            listing.status.ifPresent(status -> store.hosts().setUp(host.name(), status == HostListing.State.UP));
        }
        return ExitCode.PASSED;
    }

    private static ExitCode lockMany(int count, Hosts.Locker locker, Mapping asked, Lab lab)
            throws InterruptedException {
        Set<String> types = lab.store().hosts().all().stream()
                .map(host -> host.traits().machineType())
                .collect(toSet());
        Mapping wishes = asked.get("machine_type").isEmpty() && types.size() == 1
                ? asked.with("machine_type", types.iterator().next())
                : asked;
        Demand demand = Demand.of(count, wishes);
        if (count < 1 || demand.types().isEmpty() || demand.isForCloud()) {
            throw new InputException(
                    "--lock-many needs a number of 1 or more, and with -m a machine type of the inventory. "
                            + Words.suggest("", types));
        }
        Optional<List<Host>> locked = new Locks(lab).lock(demand, locker, wishes, progress());
        if (locked.isEmpty()) {
            Terminal.error(
                    "Nothing was locked: there are not " + demand + " up and free. See 'loligo lock --summary'.");
            return ExitCode.FAILED;
        }
        Terminal.result(HostListing.targets(
                locked.get(),
                target -> target.contains("@") ? target : lab.site().testUser() + "@" + target));
        return ExitCode.PASSED;
    }

    private ExitCode oneByOne(Hosts.Locker locker, Mapping wishes, Lab lab) throws InterruptedException {
        Locks locks = new Locks(lab);
        ExitCode exit = ExitCode.PASSED;
        for (Host named : machines.hosts(lab.store())) {
            exit = exit.or(LabOptions.each(List.of(named), host -> {
                if (unlock) {
                    Locks.requireOwn(host, locker.owner());
                    locks.unlock(host);
                } else if (locks.lock(host, locker, wishes, progress()).isEmpty()) {
                    throw new InputException(host.name() + " is locked by "
                            + lab.store()
                                    .hosts()
                                    .named(host.name())
                                    .lock()
                                    .map(Host.Lock::owner)
                                    .orElse("someone else") + ".");
                }
                Terminal.progress((unlock ? "Unlocked " : "Locked ") + host.name());
            }));
            if (!exit.equals(ExitCode.PASSED) && !goesOn) {
                break;
            }
        }
        return exit;
    }

    private static Provisioner.Progress progress() {
        return new EventProgress(event -> {}) {
            @Override
            public void booting(String what) {
                Terminal.progress("Booting " + what);
            }

            @Override
            public void console(String machine, String log) {
                Terminal.progress("The console of " + machine + " ends:\n" + StringUtils.right(log, 2000));
            }
        };
    }
}

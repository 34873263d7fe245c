package io.loligo.runner.app;

import static java.util.stream.Collectors.toSet;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.yaml.Mapping;
import io.loligo.provisioner.Provisioner;
import io.loligo.runner.job.EventProgress;
import io.loligo.runner.machines.Lab;
import io.loligo.runner.machines.Locks;
import io.loligo.runner.remote.ssh.Ssh;
import io.loligo.runner.store.Demand;
import io.loligo.runner.store.Host;
import io.loligo.runner.store.Hosts;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.commons.lang3.StringUtils;

/**
 * Locks and unlocks machines of the lab for a person.
 *
 * @param requirements the keys of a job that say what machines are wanted, and how a virtual one is made
 */
public record LockMachines(Lab lab, Hosts.Locker locker, Mapping requirements, UserOutput output) {
    /** Locks or unlocks one host, using the site file's SSH key and its defaults for virtual machines. */
    public static Outcome setOne(Workspace workspace, String host, boolean locked, String owner)
            throws InterruptedException {
        try (Ssh ssh = workspace.newSsh()) {
            Lab lab = workspace.lab(ssh, Optional.empty(), CloudRequest.Times.USUAL.bootTimeout());
            return new LockMachines(
                            lab, new Hosts.Locker(owner, "", Optional.empty()), Mapping.EMPTY, workspace.output())
                    .set(Lab.find(List.of(host), lab.store()), locked, false);
        }
    }

    /**
     * Locks any {@code count} matching machines that are up and free. If there are too few, it locks none and returns
     * empty.
     */
    public Optional<List<Host>> lockAny(int count) throws InterruptedException {
        Set<String> types = lab.store().hosts().all().stream()
                .map(host -> host.traits().machineType())
                .collect(toSet());
        Mapping wanted = requirements.get("machine_type").isEmpty() && types.size() == 1
                ? requirements.with("machine_type", types.iterator().next())
                : requirements;
        Demand demand = Demand.of(count, wanted);
        if (count < 1 || demand.types().isEmpty() || demand.isForCloud()) {
            throw new InputException(
                    "--lock-many needs a number of 1 or more, and with -m a machine type of the inventory. "
                            + Words.suggest("", types));
        }
        Optional<List<Host>> locked = new Locks(lab).lock(demand, locker, wanted, progress());
        if (locked.isEmpty()) {
            output.error("Nothing was locked: there are not " + demand + " up and free. See 'loligo lock --summary'.");
        }
        return locked;
    }

    /**
     * Locks or unlocks the machines one after the other. If {@code goesOn} is true, a failure on one does not stop the
     * rest.
     */
    public Outcome set(List<Host> hosts, boolean locked, boolean goesOn) throws InterruptedException {
        Outcome outcome = Outcome.PASSED;
        for (Host named : hosts) {
            outcome = outcome.or(EachHost.run(List.of(named), output, locked ? this::lock : this::unlock));
            if (outcome != Outcome.PASSED && !goesOn) {
                break;
            }
        }
        return outcome;
    }

    private void lock(Host host) throws InterruptedException {
        if (new Locks(lab).lock(host, locker, requirements, progress()).isEmpty()) {
            throw new InputException(host.name() + " is locked by "
                    + lab.store()
                            .hosts()
                            .named(host.name())
                            .lock()
                            .map(Host.Lock::owner)
                            .orElse("someone else") + ".");
        }
        output.progress("Locked " + host.name());
    }

    private void unlock(Host host) throws InterruptedException {
        Locks.requireOwn(host, locker.owner());
        new Locks(lab).unlock(host);
        output.progress("Unlocked " + host.name());
    }

    private Provisioner.Progress progress() {
        return new EventProgress(event -> {}) {
            @Override
            public void booting(String what) {
                output.progress("Booting " + what);
            }

            @Override
            public void console(String machine, String log) {
                output.progress("The console of " + machine + " ends:\n" + StringUtils.right(log, 2000));
            }
        };
    }
}

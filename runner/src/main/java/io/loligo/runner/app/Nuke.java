package io.loligo.runner.app;

import io.loligo.facets.InputException;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.archive.SavedVerdicts;
import io.loligo.runner.machines.Lab;
import io.loligo.runner.machines.Locks;
import io.loligo.runner.machines.ProcessLease;
import io.loligo.runner.machines.RenewedLease;
import io.loligo.runner.schedule.Recovery;
import io.loligo.runner.store.Host;
import java.util.List;
import java.util.function.Consumer;

/** Removes what jobs have left on machines: processes, faults, firewall rules, mounts and the test directory. */
public record Nuke(Workspace workspace, Lab lab, Request request) {
    /**
     * The user's choices for a nuke.
     *
     * @param owner the owner by whom the machines must be locked
     * @param description text that each lock's description must contain
     */
    public record Request(String owner, String description, boolean unlock, boolean reboot, boolean dryRun) {}

    /** Cleans the named machines. If {@code checksLocks} is true, each of them must be in the inventory. */
    public Outcome named(List<Host> written, boolean checksLocks) throws InterruptedException {
        List<Host> inventory = lab.store().hosts().all();
        return each(
                checksLocks
                        ? Lab.find(written.stream().map(Host::target).toList(), lab.store())
                        : written.stream()
                                .map(host ->
                                        Lab.lookUp(host.target(), inventory).orElse(host))
                                .toList());
    }

    /** Cleans the owner's machines that jobs have left locked, and the machines of lost workers. */
    public Outcome stale() throws InterruptedException {
        if (!request.dryRun) {
            try (RenewedLease lease =
                    new RenewedLease(lab.store(), lab.site().lab().lease(), List.of(), 0)) {
                reclaimFromLostWorkers(lab, lease, workspace.output()::result);
            }
        }
        return each(lab.store().hosts().all().stream()
                .filter(host -> host.isLockedBy(request.owner)
                        && !host.servesAJob()
                        && host.description().matches("/.*/[0-9]+"))
                .toList());
    }

    /** Recovers the jobs of lost workers, and blocks until their machines have been cleaned and unlocked. */
    static void reclaimFromLostWorkers(Lab lab, ProcessLease lease, Consumer<String> notes)
            throws InterruptedException {
        new Recovery(lab.store(), new SavedVerdicts(), notes).recoverJobsOfLostWorkers();
        Concurrently.forEach(lab.store().hosts().adopt(lease.id()), host -> notes.accept(new Locks(lab).reclaim(host)));
    }

    private Outcome each(List<Host> hosts) throws InterruptedException {
        return EachHost.run(hosts, workspace.output(), this::nuke);
    }

    private void nuke(Host host) throws InterruptedException {
        boolean known = !host.traits().machineType().isEmpty();
        if (known) {
            Locks.requireOwn(host, request.owner);
        }
        if (!host.description().contains(request.description)) {
            throw new InputException("The lock of " + host.name() + " is for '" + host.description() + "', not for "
                    + request.description + ".");
        } else if (!host.up()) {
            workspace.output().result(host.name() + ": skipped, since it is marked down");
            return;
        }
        List<String> found = request.unlock && host.slot().isPresent()
                ? List.of("the guest")
                : lab.clean(host, request.reboot, request.dryRun);
        boolean unlocks = request.unlock && known && !request.dryRun;
        if (unlocks) {
            new Locks(lab).unlock(host);
        }
        workspace
                .output()
                .result(host.name() + ": "
                        + (found.isEmpty()
                                ? "nothing was left"
                                : (request.dryRun ? "would end " : "ended ") + String.join(", ", found))
                        + (unlocks ? "; unlocked" : ""));
    }
}

package io.loligo.runner.lab;

import static java.util.Objects.requireNonNull;

import io.loligo.facets.InputException;
import io.loligo.facets.site.Site;
import io.loligo.facets.yaml.Mapping;
import io.loligo.provisioner.Lease;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.PowerSwitch;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.Verdict;
import io.loligo.runner.job.Keeping;
import io.loligo.runner.ssh.Route;
import io.loligo.runner.store.Host;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;

/** Machines of the lab that have been locked for one job. */
public final class LabRoom implements Provisioner.Room, Lease {
    private final Locks locks;
    private final MachineRequest request;
    private final Mapping job;
    private final AtomicBoolean used = new AtomicBoolean();
    private final Map<Machine, Host> hosts = new LinkedHashMap<>();
    private final List<Host> locked;
    private final Map<Machine, String> unfit = new ConcurrentHashMap<>();

    public LabRoom(Lab lab, MachineRequest request, Mapping job, List<Host> locked) {
        this.locks = new Locks(lab);
        this.request = request;
        this.job = job;
        this.locked = locked;
    }

    /** Only a failed test's machines are of interest, and they stay unless the job or the site says otherwise. */
    public static Keeping keeping(Mapping job, Site site) {
        boolean unlocks = job.flag("unlock_on_failure").orElse(site.lab().unlockOnFailure());
        return (verdict, last, interrupted) -> verdict instanceof Verdict.Failed && !unlocks;
    }

    public Route route(Machine machine) {
        return locks.lab().reach(requireNonNull(hosts.get(machine))).route();
    }

    @Override
    public MachineRequest request() {
        return request;
    }

    @Override
    public Lease acquire(Provisioner.Progress progress) throws InterruptedException {
        used.set(true);
        List<Host> ready = locks.bringUp(locked, job, progress);
        try {
            ready.forEach(host -> hosts.put(locks.lab().reach(host).machine(), host));
        } catch (InputException e) {
            locks.giveBack(locked);
            throw e;
        }
        return this;
    }

    @Override
    public void giveUp() {
        if (!used.getAndSet(true)) {
            locks.giveBack(locked);
        }
    }

    @Override
    public List<Machine> machines() {
        return List.copyOf(hosts.keySet());
    }

    @Override
    public Optional<Long> fence(Machine machine) {
        return Optional.ofNullable(hosts.get(machine)).map(Host::fence);
    }

    @Override
    public Optional<String> console(Machine machine) throws InterruptedException {
        return locks.console(requireNonNull(hosts.get(machine)));
    }

    @Override
    public Optional<PowerSwitch> power(Machine machine) {
        return locks.power(requireNonNull(hosts.get(machine)));
    }

    @Override
    public void markUnfit(Machine machine, String reason) {
        unfit.put(machine, reason);
    }

    @Override
    public void keep() {
        locked.forEach(locks.lab().store().hosts()::keep);
    }

    @Override
    public void destroy() throws InterruptedException {
        List<String> faults = Concurrently.map(
                        machines(),
                        machine -> locks.release(
                                requireNonNull(hosts.get(machine)), Optional.ofNullable(unfit.get(machine))))
                .stream()
                .flatMap(Optional::stream)
                .toList();
        if (!faults.isEmpty()) {
            throw new UnavailableException(String.join(" ", faults));
        }
    }
}

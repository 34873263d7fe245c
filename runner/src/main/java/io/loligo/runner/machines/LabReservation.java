package io.loligo.runner.machines;

import static java.util.Objects.requireNonNull;

import io.loligo.facets.InputException;
import io.loligo.facets.yaml.Mapping;
import io.loligo.provisioner.Lease;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.PowerSwitch;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.Reservation;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.remote.Targets;
import io.loligo.runner.remote.ssh.Route;
import io.loligo.runner.store.Host;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;

/** Machines of the lab that have been locked for one job. */
final class LabReservation implements Reservation, Lease {
    private final Locks locks;
    private final Map<Machine, Route> routes;
    private final Mapping job;
    private final AtomicBoolean used = new AtomicBoolean();
    private final Map<Machine, Host> hosts = new LinkedHashMap<>();
    private final List<Host> locked;
    private final Map<Machine, String> unfit = new ConcurrentHashMap<>();

    /** While the job holds a machine, the reservation keeps that machine's route in {@code routes}. */
    LabReservation(Locks locks, Mapping job, List<Host> locked, Map<Machine, Route> routes) {
        this.locks = locks;
        this.job = job;
        this.locked = locked;
        this.routes = routes;
    }

    @Override
    public Lease acquire(Provisioner.Progress progress) throws InterruptedException {
        used.set(true);
        List<Host> ready = locks.bringUp(locked, job, progress);
        try {
            for (Host host : ready) {
                Targets.Target target = locks.lab().reach(host);
                hosts.put(target.machine(), host);
                routes.put(target.machine(), target.route());
            }
        } catch (InputException e) {
            locks.giveBack(locked);
            throw e;
        }
        return this;
    }

    @Override
    public void cancel() {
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
        machines().forEach(routes::remove);
        locked.forEach(locks.lab().store().hosts()::keep);
    }

    @Override
    public void destroy() throws InterruptedException {
        machines().forEach(routes::remove);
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

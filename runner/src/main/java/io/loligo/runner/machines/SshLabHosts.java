package io.loligo.runner.machines;

import static java.util.Objects.requireNonNull;

import io.loligo.facets.yaml.Mapping;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.Reservation;
import io.loligo.provisioner.waiting.BackgroundTasks;
import io.loligo.runner.remote.Access;
import io.loligo.runner.remote.ssh.Route;
import io.loligo.runner.store.Host;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Reaches the lab's hosts over SSH, and makes its guests through libvirt. */
public final class SshLabHosts implements LabHosts {
    private final Locks locks;
    private final BackgroundTasks chores;
    private final Map<Machine, Route> routes = new ConcurrentHashMap<>();

    public SshLabHosts(Lab lab, BackgroundTasks chores) {
        this.locks = new Locks(lab);
        this.chores = chores;
    }

    @Override
    public void check(List<Host> candidates, Mapping job) {
        locks.check(candidates, job);
    }

    @Override
    public Reservation reservation(List<Host> locked, Mapping job) {
        return new LabReservation(locks, job, locked, routes);
    }

    /** Reclaims in the background, since an unreachable host is slow to time out and must not delay other jobs. */
    @Override
    public void reclaim(Host host, Provisioner.Notices notices, Runnable ended) {
        chores.start("reclaim-host", () -> {
            try {
                notices.note(locks.reclaim(host));
            } finally {
                ended.run();
            }
        });
    }

    @Override
    public Access access() {
        return new Access(
                locks.lab().ssh(),
                machine -> requireNonNull(routes.get(machine)),
                locks.lab().bootTimeout());
    }
}

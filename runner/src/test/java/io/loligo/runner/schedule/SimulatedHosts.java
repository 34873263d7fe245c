package io.loligo.runner.schedule;

import io.loligo.facets.yaml.Mapping;
import io.loligo.provisioner.Lease;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.Reservation;
import io.loligo.provisioner.UnavailableException;
import io.loligo.runner.machines.LabHosts;
import io.loligo.runner.remote.Access;
import io.loligo.runner.store.Host;
import io.loligo.runner.store.Hosts;
import java.util.List;
import java.util.Optional;

/** The lab's hosts as one process reaches them. The locks are the real store's; this only notes who is using each host. */
record SimulatedHosts(World world, SimulatedProcess process, Hosts inventory) implements LabHosts {
    @Override
    public void check(List<Host> candidates, Mapping job) {}

    @Override
    public Reservation reservation(List<Host> locked, Mapping config) {
        return new Reservation() {
            private boolean used;

            @Override
            public Lease acquire(Provisioner.Progress progress) {
                used = true;
                locked.forEach(host -> world.use(host, (SimulatedJob) progress));
                return new Lease() {
                    @Override
                    public List<Machine> machines() {
                        return List.of();
                    }

                    @Override
                    public void destroy() {
                        locked.forEach(SimulatedHosts.this::cleanAndUnlock);
                    }
                };
            }

            @Override
            public void cancel() {
                if (!used) {
                    locked.forEach(host -> inventory.unlock(host, Optional.empty()));
                }
            }
        };
    }

    @Override
    public void reclaim(Host host, Provisioner.Notices notices, Runnable ended) {
        try {
            cleanAndUnlock(host);
        } catch (UnavailableException e) {
            notices.note(e.getMessage());
        } finally {
            ended.run();
        }
    }

    private void cleanAndUnlock(Host host) {
        process.requireAlive();
        world.clean(host);
        inventory.unlock(host, Optional.empty());
    }

    @Override
    public Access access() {
        throw new UnsupportedOperationException("A simulated job logs in nowhere.");
    }
}

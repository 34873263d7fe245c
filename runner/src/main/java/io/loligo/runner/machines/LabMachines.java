package io.loligo.runner.machines;

import io.loligo.facets.InputException;
import io.loligo.provisioner.Availability;
import io.loligo.provisioner.Lease;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.Reservation;
import io.loligo.runner.Verdict;
import io.loligo.runner.remote.Access;
import io.loligo.runner.store.Host;
import io.loligo.runner.store.Hosts;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Predicate;

/**
 * Provides hosts of the lab's inventory, each locked for one job at a time. The locks belong to the process's lease, so
 * they are freed if the process crashes.
 */
public final class LabMachines implements MachineSource {
    private final Hosts inventory;
    private final LabHosts hosts;
    private final ProcessLease lease;
    private final int spare;
    private final boolean unlockOnFailure;
    /** Hosts that this process has finished with. A host may still be locked, if the store failed during its unlock. */
    private final Queue<Host> givenBack = new ConcurrentLinkedQueue<>();

    /**
     * Builds the source without locking or creating any machine.
     *
     * @param spare how many fitting hosts must stay free for people to lock
     * @param unlockOnFailure the site's setting, which a job may override
     */
    public LabMachines(Hosts inventory, LabHosts hosts, ProcessLease lease, int spare, boolean unlockOnFailure) {
        this.inventory = inventory;
        this.hosts = hosts;
        this.lease = lease;
        this.spare = spare;
        this.unlockOnFailure = unlockOnFailure;
    }

    /** Throws if the inventory has too few hosts for a job. Queued jobs skip this, since the inventory may grow. */
    @Override
    public void check(List<JobNeeds> jobs) {
        jobs.forEach(this::check);
    }

    private void check(JobNeeds job) {
        List<Host> fitting = fitting(job);
        if (fitting.size() < job.demand().count()) {
            throw new InputException("The job needs " + job.demand() + ", and the inventory has only " + fitting.size()
                    + " of that kind. See 'loligo lock --list --all'.");
        }
        hosts.check(fitting, job.config());
    }

    /** Whether the job could have its machines now. */
    public boolean hasFree(JobNeeds job) {
        return isEnough(job, fitting(job), host -> host.lock().isEmpty());
    }

    @Override
    public Availability reserve(JobNeeds job, boolean mayEvict, Provisioner.Notices notices) {
        if (job.request().nodes().isEmpty()) {
            return new Availability.Reserved(Reservation.of(Lease.NOTHING));
        }
        List<Host> fitting = fitting(job);
        Optional<List<Host>> locked = isEnough(job, fitting, host -> host.lock().isEmpty())
                ? inventory.lock(
                        job.demand(),
                        spare,
                        new Hosts.Locker(job.owner(), job.directory().toString(), Optional.of(lease.id())))
                : Optional.empty();
        if (locked.isPresent()) {
            return new Availability.Reserved(reservation(locked.get(), job));
        }
        return new Availability.Shortage(
                job.demand().toString(),
                isEnough(job, fitting, host -> host.lock().isEmpty() || host.servesAJob())
                        ? Availability.Outlook.WHEN_JOBS_END
                        : Availability.Outlook.UNKNOWN);
    }

    /** Notes the hosts as returned on {@code cancel}, which is called at the end of every reservation, used or not. */
    private Reservation reservation(List<Host> locked, JobNeeds job) {
        Reservation real = hosts.reservation(locked, job.config());
        return new Reservation() {
            @Override
            public Lease acquire(Provisioner.Progress progress) throws InterruptedException {
                return real.acquire(progress);
            }

            @Override
            public void cancel() {
                try {
                    real.cancel();
                } finally {
                    givenBack.addAll(locked);
                }
            }
        };
    }

    private boolean isEnough(JobNeeds job, List<Host> fitting, Predicate<Host> available) {
        int count = job.demand().count();
        return count == 0 || fitting.stream().filter(Host::up).filter(available).count() >= count + spare;
    }

    @Override
    public double share(JobNeeds job) {
        return job.demand().count() / Math.max(1.0, fitting(job).size());
    }

    @Override
    public boolean compete(JobNeeds one, JobNeeds other) {
        return fitting(one).stream().anyMatch(other.demand()::isMetBy);
    }

    private List<Host> fitting(JobNeeds job) {
        return inventory.all().stream().filter(job.demand()::isMetBy).toList();
    }

    @Override
    public void reclaim(Provisioner.Notices notices) {
        List<Host> finished = List.copyOf(givenBack);
        List<Host> unused = new ArrayList<>(finished.isEmpty() ? List.of() : inventory.all());
        unused.removeIf(host -> !host.lock().flatMap(Host.Lock::holder).equals(Optional.of(lease.id()))
                || finished.stream().noneMatch(was -> was.name().equals(host.name()) && was.fence() == host.fence()));
        unused.addAll(inventory.adopt(lease.id()));
        finished.forEach(givenBack::remove);
        unused.forEach(host -> hosts.reclaim(host, notices, () -> givenBack.add(host)));
    }

    @Override
    public Access access() {
        return hosts.access();
    }

    /** Keeps machines only after a failed test, and only if neither the job nor the site asks to unlock them. */
    @Override
    public KeepPolicy keepPolicy(JobNeeds job) {
        boolean unlocks = job.config().flag("unlock_on_failure").orElse(unlockOnFailure);
        return (verdict, last, interrupted) -> verdict instanceof Verdict.Failed && !unlocks;
    }
}

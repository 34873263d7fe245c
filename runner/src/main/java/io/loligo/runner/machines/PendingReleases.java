package io.loligo.runner.machines;

import io.loligo.provisioner.CleanupFailedException;
import io.loligo.provisioner.Lease;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.PowerSwitch;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.Reservation;
import io.loligo.provisioner.RunMark;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Concurrently;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * Remembers machines that could not be deleted or marked as kept when their job ended, as during a cloud outage.
 * Nothing else would free their quota, so the release is retried when another job lacks quota.
 */
final class PendingReleases {
    /** The backoff limit: a release that keeps failing skips at most this many calls of {@link #retry}. */
    private static final int MAX_SKIPS = 32;

    private final Queue<Pending> pending = new ConcurrentLinkedQueue<>();

    private static final class Pending {
        final RunMark run;
        final Lease lease;
        final boolean keeps;
        int failures;
        int skips;

        Pending(RunMark run, Lease lease, boolean keeps) {
            this.run = run;
            this.lease = lease;
            this.keeps = keeps;
        }
    }

    /** Wraps a reservation so that its failed releases are remembered here. */
    Reservation watching(Reservation reservation, RunMark run) {
        return new Reservation() {
            @Override
            public Lease acquire(Provisioner.Progress progress) throws InterruptedException {
                try {
                    return new WatchedLease(reservation.acquire(progress), run);
                } catch (CleanupFailedException e) {
                    deleteLater(run, e.remains());
                    throw e;
                }
            }

            @Override
            public void cancel() {
                reservation.cancel();
            }
        };
    }

    void deleteLater(RunMark run, Lease lease) {
        pending.add(new Pending(run, lease, false));
    }

    /** Retries the pending releases, and returns whether any succeeded. */
    boolean retry(Provisioner.Notices notices) throws InterruptedException {
        boolean any = false;
        for (Pending each : List.copyOf(pending)) {
            if (each.skips-- <= 0 && release(each, notices)) {
                pending.remove(each);
                any = true;
            }
        }
        return any;
    }

    private static boolean release(Pending each, Provisioner.Notices notices) throws InterruptedException {
        try {
            if (each.keeps) {
                each.lease.keep();
            } else {
                each.lease.destroy();
                notices.evicted(
                        each.lease.machines().stream().map(Machine::id).toList(),
                        "Deleted the machines that an earlier job of " + each.run + " could not delete.");
            }
            return true;
        } catch (UnavailableException e) {
            each.skips = Math.min(MAX_SKIPS, ++each.failures);
            return false;
        }
    }

    /** Drops a run's pending releases, since the end of the run has deleted everything that its jobs left. */
    void forget(RunMark run) {
        pending.removeIf(each -> each.run.equals(run));
    }

    private final class WatchedLease implements Lease {
        private final Lease lease;
        private final RunMark run;

        WatchedLease(Lease lease, RunMark run) {
            this.lease = lease;
            this.run = run;
        }

        @Override
        public void keep() throws InterruptedException {
            release(lease::keep, true);
        }

        @Override
        public void destroy() throws InterruptedException {
            release(lease::destroy, false);
        }

        private void release(Concurrently.Action release, boolean keeps) throws InterruptedException {
            try {
                release.run();
            } catch (UnavailableException e) {
                pending.add(new Pending(run, lease, keeps));
                throw e;
            }
        }

        @Override
        public List<Machine> machines() {
            return lease.machines();
        }

        @Override
        public List<String> hostKeys(Machine machine) throws InterruptedException {
            return lease.hostKeys(machine);
        }

        @Override
        public Optional<String> console(Machine machine) throws InterruptedException {
            return lease.console(machine);
        }

        @Override
        public Optional<String> adviceIfUnreachable(Machine machine) {
            return lease.adviceIfUnreachable(machine);
        }

        @Override
        public Optional<PowerSwitch> power(Machine machine) {
            return lease.power(machine);
        }
    }
}

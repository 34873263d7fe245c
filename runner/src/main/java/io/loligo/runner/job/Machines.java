package io.loligo.runner.job;

import io.loligo.facets.Words;
import io.loligo.provisioner.Lease;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.Reservation;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.Event;
import io.loligo.runner.plan.PlannedJob;
import java.util.function.Consumer;

/** A job's hold on its machines. Closing it destroys them, unless they are to be kept. */
final class Machines implements AutoCloseable {
    private final Reservation reservation;
    private final JobRecord record;
    private final Consumer<String> leaks;
    private Lease lease = Lease.NOTHING;
    private boolean reached;
    private boolean kept;

    Machines(Reservation reservation, JobRecord record, Consumer<String> leaks) {
        this.reservation = reservation;
        this.record = record;
        this.leaks = leaks;
    }

    Lease acquire(PlannedJob job) throws InterruptedException {
        if (!job.nodes().isEmpty()) {
            lease = reservation.acquire(record.progress());
            record.tell(new Event.Booted(lease.machines(), job.roles()));
        }
        return lease;
    }

    void markReached() {
        reached = true;
    }

    boolean wereReached() {
        return reached;
    }

    /** Machines that never answered are of no use to anyone, so they are not kept. */
    void keepIf(boolean wanted) {
        kept = wanted && reached;
    }

    @Override
    public void close() {
        if (lease.machines().isEmpty()) {
            return;
        }
        try {
            Concurrently.shielded(kept ? lease::keep : lease::destroy);
            record.archive
                    .log()
                    .info(
                            "run",
                            (kept ? "Kept " : lease.machines().get(0).kind().isStanding() ? "Released " : "Destroyed ")
                                    + Words.count(lease.machines().size(), "machine") + ".");
            if (!kept) {
                record.tell(new Event.Destroyed(
                        lease.machines().stream().map(Machine::id).toList()));
            }
        } catch (UnavailableException e) {
            record.archive.log().error("run", Words.cause(e));
            leaks.accept(Words.cause(e));
        }
    }
}

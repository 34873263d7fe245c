package io.loligo.runner.job;

import io.loligo.facets.Words;
import io.loligo.provisioner.Lease;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.Reservation;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.Event;
import io.loligo.runner.Verdict;
import io.loligo.runner.plan.PlannedJob;
import io.loligo.runner.remote.RemoteNode;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** A job's hold on its machines. Closing it destroys them, unless they are to be kept or reused. */
final class Machines implements AutoCloseable {
    private final Reservation reservation;
    private final JobRecord record;
    private final Consumer<String> leaks;
    private Lease lease = Lease.NOTHING;
    private boolean reached;
    private boolean kept;
    private boolean reused;

    Machines(Reservation reservation, JobRecord record, Consumer<String> leaks) {
        this.reservation = reservation;
        this.record = record;
        this.leaks = leaks;
    }

    Lease acquire(PlannedJob job) throws InterruptedException {
        if (!job.nodes().isEmpty()) {
            lease = reservation.acquire(record.progress());
            List<Machine> used = lease.machines().stream()
                    .filter(machine -> !lease.servedBefore(machine).isEmpty())
                    .toList();
            record.tell(new Event.Booted(
                    lease.machines(),
                    job.roles(),
                    used.stream().map(Machine::id).collect(Collectors.toSet())));
            used.forEach(machine -> record.noteEarlierJobs(machine.name(), lease.servedBefore(machine)));
        }
        return lease;
    }

    /**
     * Records each machine's baseline for reuse. If that fails, the machine still runs this job, and is then deleted.
     */
    void markPrepared(List<RemoteNode> nodes) throws InterruptedException {
        Concurrently.forEach(nodes, node -> {
            try {
                lease.markPrepared(node.machine(), node.route().hostKeys().get(0));
            } catch (UnavailableException e) {
                record.tell(new Event.Noted(node.name() + " cannot be reused. " + Words.cause(e)));
            }
        });
    }

    /**
     * Call this before the scheduler gets the verdict, so that the next job waits for these machines instead of booting
     * new ones.
     */
    void reuseIfPassed(Verdict verdict) {
        reused = verdict instanceof Verdict.Passed && lease.markPassed();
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
            if (reused) {
                long start = System.nanoTime();
                Concurrently.shielded(() -> lease.handOver(record.progress()));
                record.archive
                        .log()
                        .info(
                                "run",
                                "Cleaning the machines for the next job took "
                                        + Duration.ofNanos(System.nanoTime() - start)
                                                .toMillis() + " ms.");
                return;
            }
            Concurrently.shielded(kept ? lease::keep : lease::destroy);
            record.archive
                    .log()
                    .info(
                            "run",
                            (kept
                                            ? "Kept "
                                            : lease.machines().get(0).kind().isPreexisting()
                                                    ? "Released "
                                                    : "Destroyed ")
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

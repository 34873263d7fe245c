package io.loligo.provisioner.openstack;

import io.loligo.provisioner.openstack.api.Allowance;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.provisioner.waiting.Deadline;
import java.time.Duration;
import java.util.Map;

/**
 * Tracks how much quota is free. It starts from the cloud's figures, since others use the project too, and subtracts
 * what has been reserved for jobs but not yet created.
 */
final class QuotaLedger {
    private static final Duration STALE = Duration.ofSeconds(3);

    /**
     * The state of the quota at one moment.
     *
     * @param leaving the quota of resources that are being deleted
     * @param held the quota of running jobs, which is freed when they end
     */
    record Snapshot(Amounts total, Amounts free, Amounts leaving, Amounts held) {}

    private record Reading(Amounts total, Amounts free, long changes, Deadline stale) {}

    private final Concurrently.Call<Map<Allowance.Of, Allowance>> figures;
    private Amounts promised = Amounts.NONE;
    private Amounts settled = Amounts.NONE;
    private Amounts leaving = Amounts.NONE;
    private Amounts held = Amounts.NONE;
    private long changes;
    private volatile Reading reading = new Reading(Amounts.NONE, Amounts.NONE, -1, Deadline.after(Duration.ZERO));

    QuotaLedger(Concurrently.Call<Map<Allowance.Of, Allowance>> figures) {
        this.figures = figures;
    }

    /**
     * Returns the current state. It queries the cloud unless the last reading is recent and no quota has been freed
     * since.
     */
    Snapshot snapshot() throws InterruptedException {
        Amounts settledBefore;
        long changesBefore;
        synchronized (this) {
            settledBefore = settled;
            changesBefore = changes;
        }
        if (reading.changes != changesBefore || reading.stale.passed()) {
            Map<Allowance.Of, Allowance> quota = figures.get();
            reading = new Reading(
                    Amounts.of(quota, Allowance::total),
                    Amounts.of(quota, Allowance::free).plus(settledBefore),
                    changesBefore,
                    Deadline.after(STALE));
        }
        synchronized (this) {
            return new Snapshot(reading.total, reading.free.minus(promised), leaving, held);
        }
    }

    /** Whether quota may have been freed since the cloud was last queried. */
    synchronized boolean hasChanged() {
        return reading.changes != changes;
    }

    synchronized void awaitChange(Duration limit) throws InterruptedException {
        Deadline deadline = Deadline.after(limit);
        while (!hasChanged() && !deadline.passed()) {
            wait(deadline.remaining().toMillis() + 1);
        }
    }

    synchronized void promise(Amounts toMake, Amounts toHold) {
        promised = promised.plus(toMake);
        held = held.plus(toHold);
    }

    /** Ends the reservation of these amounts, because their resources have been created or never will be. */
    synchronized void settle(Amounts amounts) {
        settled = settled.plus(amounts);
    }

    synchronized void startDeleting(Amounts amounts) {
        leaving = leaving.plus(amounts);
    }

    synchronized void release(Amounts wasHeld, Amounts wasLeaving) {
        held = held.minus(wasHeld);
        leaving = leaving.minus(wasLeaving);
        markChanged();
    }

    synchronized void markChanged() {
        changes++;
        notifyAll();
    }
}

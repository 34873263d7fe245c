package io.loligo.runner.machines;

import io.loligo.facets.Environment;
import io.loligo.provisioner.RunMark;
import io.loligo.provisioner.waiting.Background;
import io.loligo.provisioner.waiting.Deadline;
import io.loligo.runner.archive.SavedVerdicts;
import io.loligo.runner.store.ProcessLeases;
import io.loligo.runner.store.Store;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** A lease that a heartbeat renews. The heartbeat has a connection of its own, so that no other work can delay it. */
public final class RenewedLease implements ProcessLease, AutoCloseable {
    private static final Duration ANSWER_TIME = Duration.ofSeconds(3);
    private static final int RENEWALS_PER_LEASE = 5;

    private final ProcessLeases.Holder holder;
    private final Store shared;
    private final Store own;
    private final Background heartbeat;
    private Instant heldUntil;
    private long renewalsTried;
    private boolean lost;

    /** A process that is not a worker has no tubes, and 0 for {@code maxJobs}. */
    public RenewedLease(Store store, Duration lease, List<String> tubes, int maxJobs) {
        holder = new ProcessLeases.Holder(
                RunMark.newId(),
                Environment.hostName() + " process " + ProcessHandle.current().pid(),
                tubes,
                maxJobs,
                lease);
        heldUntil = Instant.now().plus(lease);
        shared = store;
        shared.leases().register(holder);
        own = store.another(Duration.ZERO);
        heartbeat = Background.every(lease.dividedBy(RENEWALS_PER_LEASE), "lease-heartbeat", this::renew);
    }

    private void renew() {
        Instant asked = Instant.now();
        Optional<Boolean> held = Optional.empty();
        try {
            held = Optional.of(own.leases().renew(holder.id()));
        } finally {
            noteRenewal(asked, held);
        }
    }

    private synchronized void noteRenewal(Instant asked, Optional<Boolean> held) {
        held.ifPresent(answer -> {
            lost |= !answer;
            heldUntil = asked.plus(holder.lease());
        });
        renewalsTried++;
        notifyAll();
    }

    @Override
    public String id() {
        return holder.id();
    }

    @Override
    public synchronized boolean isLost() {
        Deadline deadline = Deadline.after(ANSWER_TIME);
        long triedBefore = renewalsTried;
        try {
            // Wait for two renewals. The first may have been sent before this process was suspended, and be stale.
            while (!lost && Instant.now().isAfter(heldUntil) && renewalsTried < triedBefore + 2 && !deadline.passed()) {
                wait(deadline.remaining().toMillis() + 1);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        return lost;
    }

    /** Ends the lease. Other processes take over whatever this one still holds. */
    @Override
    public void close() {
        heartbeat.stop();
        own.close();
        shared.leases().retire(holder.id(), new SavedVerdicts());
    }
}

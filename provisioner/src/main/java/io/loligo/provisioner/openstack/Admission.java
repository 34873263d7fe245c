package io.loligo.provisioner.openstack;

import static java.util.stream.Collectors.toSet;

import io.loligo.provisioner.Availability;
import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.Reservation;
import io.loligo.provisioner.RunMark;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.openstack.api.Allowance;
import io.loligo.provisioner.openstack.api.Marks;
import io.loligo.provisioner.waiting.Deadline;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;

/**
 * Admits jobs to the cloud's quota, reserving all of a job's machines at once. To make room it evicts idle machines
 * first and then kept ones, oldest first.
 */
final class Admission {
    /** How long to wait for quota that none of our jobs is going to free. */
    static final Duration TIMEOUT = Duration.ofHours(2);

    private static final Duration POLL_INTERVAL = Duration.ofSeconds(1);

    private final Cloud cloud;
    private final QuotaLedger ledger;
    private final ReentrantLock admissionLock = new ReentrantLock(true);
    private OtherMachines others = OtherMachines.NONE;
    private Deadline othersStale = Deadline.after(Duration.ZERO);
    private volatile boolean moreKept;

    /** The ids of kept servers that this process is about to claim. */
    final Set<String> setAside = ConcurrentHashMap.newKeySet();

    Admission(Cloud cloud, QuotaLedger ledger) {
        this.cloud = cloud;
        this.ledger = ledger;
    }

    /** A job's share of the quota, from its admission until its machines are deleted or kept. */
    final class Claim {
        final MachineRequest request;
        final Blueprint blueprint;
        final Amounts needs;
        final Marks marks;
        private Amounts unmade;
        private Amounts leaving = Amounts.NONE;
        private boolean released;

        Claim(MachineRequest request, Blueprint blueprint, Marks marks) {
            this.marks = marks;
            this.request = request;
            this.blueprint = blueprint;
            this.needs = blueprint.needs();
            this.unmade = needs;
        }

        /**
         * Splits an admitted claim into one claim for each reusable machine. The original must not be used afterwards.
         */
        List<Claim> perMachine() {
            return blueprint.nodes().stream()
                    .map(node -> new Claim(
                            request, blueprint.withOnly(node), cloud.marks(request.run(), Marks.newMachineName())))
                    .toList();
        }

        /** Records the quota of a machine that already exists. Such a claim needs no admission. */
        synchronized void holdExisting() {
            unmade = Amounts.NONE;
            ledger.promise(Amounts.NONE, needs);
            moreKept = true;
        }

        /** Reserves quota for a resource that will replace a failed one. */
        synchronized void expect(Amounts more) {
            unmade = unmade.plus(more);
            ledger.promise(more, Amounts.NONE);
        }

        /**
         * Records that resources were created. After the last one it forces a new quota reading, since a reading taken
         * during creation counts a resource twice.
         */
        synchronized void made(Amounts amounts) {
            unmade = unmade.minus(amounts);
            ledger.settle(amounts);
            if (unmade.fitIn(Amounts.NONE)) {
                ledger.markChanged();
            }
        }

        synchronized void startDeleting() {
            leaving = needs;
            ledger.startDeleting(needs);
        }

        /** Releases the claim's quota. Safe to call again on each retry of deleting or keeping the machines. */
        synchronized void release(boolean machinesStay) {
            moreKept |= machinesStay;
            ledger.settle(released ? Amounts.NONE : unmade);
            ledger.release(released ? Amounts.NONE : needs, leaving);
            leaving = Amounts.NONE;
            released = true;
        }
    }

    /** Reserves the claim's quota if enough is free, without waiting. */
    Availability reserve(
            Claim claim, boolean mayEvict, Provisioner.Notices notices, Function<Claim, Reservation> granted)
            throws InterruptedException {
        Optional<Availability.Shortage> shortage = admit(claim, mayEvict, notices);
        return shortage.isPresent() ? shortage.get() : new Availability.Reserved(granted.apply(claim));
    }

    /** Waits until the claim's quota has been reserved, and returns the claim. */
    Claim await(Claim claim, Provisioner.Progress progress) throws InterruptedException {
        Deadline deadline = Deadline.after(TIMEOUT);
        for (boolean told = false; ; told = true) {
            Optional<Availability.Shortage> shortage = admit(claim, true, progress);
            if (shortage.isEmpty()) {
                return claim;
            } else if (!told) {
                progress.waiting(shortage.get().what());
            }
            if (shortage.get().outlook() != Availability.Outlook.UNKNOWN) {
                deadline = Deadline.after(TIMEOUT);
            } else if (deadline.passed()) {
                throw new UnavailableException("Gave up after waiting " + deadline + " for "
                        + shortage.get().what() + ". Free some quota, or have it raised.");
            }
            ledger.awaitChange(POLL_INTERVAL);
        }
    }

    double share(Claim claim) throws InterruptedException {
        admissionLock.lockInterruptibly();
        try {
            return claim.needs.shareOf(ledger.snapshot().total());
        } finally {
            admissionLock.unlock();
        }
    }

    /** Tries to reserve the claim's quota. Returns the shortage, or empty if the claim was admitted. */
    Optional<Availability.Shortage> admit(Claim claim, boolean mayEvict, Provisioner.Notices notices)
            throws InterruptedException {
        admissionLock.lockInterruptibly();
        try {
            while (true) {
                QuotaLedger.Snapshot quota = ledger.snapshot();
                Amounts soon = quota.free().plus(quota.leaving());
                if (claim.needs.fitIn(quota.free())) {
                    ledger.promise(claim.needs, claim.needs);
                    return Optional.empty();
                } else if (claim.needs.fitIn(soon)) {
                    return shortage(claim, quota, Availability.Outlook.SOON);
                }
                Amounts kept = others().kept(setAside);
                if (!mayEvict || !claim.needs.fitIn(soon.plus(kept))) {
                    boolean fitsLater = claim.needs.fitIn(
                            quota.free().plus(quota.held()).plus(kept).plus(others.ofWorkers()));
                    return shortage(
                            claim,
                            quota,
                            fitsLater ? Availability.Outlook.WHEN_JOBS_END : Availability.Outlook.UNKNOWN);
                } else if (!ledger.hasChanged()) {
                    evict(others.nextToEvict(claim.needs.lackingIn(soon).orElseThrow(), setAside), notices);
                }
            }
        } finally {
            admissionLock.unlock();
        }
    }

    private OtherMachines others() throws InterruptedException {
        if (moreKept || othersStale.passed()) {
            moreKept = false;
            others = OtherMachines.of(cloud);
            othersStale = Deadline.after(Duration.ofSeconds(30));
        }
        return others;
    }

    /** Evicts one job's kept machines, after a boot has hit a limit that the cloud's quota figures do not show. */
    void evictOne(Provisioner.Notices notices) throws InterruptedException {
        evict(OtherMachines.of(cloud).nextToEvict(Allowance.Of.INSTANCES, setAside), notices);
    }

    private void evict(Optional<Marks> job, Provisioner.Notices notices) throws InterruptedException {
        if (job.filter(Marks::isReusable).isPresent()) {
            remove(
                    cloud.locks.lockForDeleting(job.get()::equals),
                    "A machine that " + job.get().run() + " had left gave way: its quota is needed.",
                    notices);
        } else {
            remove(
                    job.stream().collect(toSet()),
                    job.map(marks -> "The kept machines of job " + marks.job() + " of " + marks.run()
                                    + " gave way: their quota is needed.")
                            .orElse(""),
                    notices);
        }
    }

    /** Deletes kept machines, and the security groups that only they were in. */
    void remove(Set<Marks> kept, String why, Provisioner.Notices notices) throws InterruptedException {
        if (!kept.isEmpty()) {
            List<String> gone = new ArrayList<>();
            new Sweep(cloud, kept::contains, resource -> gone.add(resource.id())).run();
            notices.evicted(gone, why);
            for (RunMark run : kept.stream().map(Marks::run).distinct().toList()) {
                RunGroup.removeIfUnused(cloud, run);
            }
        }
        moreKept = true;
        ledger.markChanged();
    }

    private static Optional<Availability.Shortage> shortage(
            Claim claim, QuotaLedger.Snapshot quota, Availability.Outlook outlook) {
        Allowance.Of lacking = claim.needs.tightestIn(quota.free());
        return Optional.of(new Availability.Shortage(
                "quota: " + claim.needs.get(lacking) + " " + lacking.unit() + ", with "
                        + Math.max(0, quota.free().get(lacking)) + " free",
                outlook));
    }
}

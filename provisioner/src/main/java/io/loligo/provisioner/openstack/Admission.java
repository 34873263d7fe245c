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

/** Lets jobs into the quota, each with all of its machines. Idle machines give way first, and then kept ones, oldest first. */
final class Admission {
    /** How long to wait for quota that no job of ours is going to free. */
    static final Duration PATIENCE = Duration.ofHours(2);

    private static final Duration LOOK_AGAIN = Duration.ofSeconds(1);

    private final Cloud cloud;
    private final QuotaLedger ledger;
    private final ReentrantLock turn = new ReentrantLock(true);
    private OtherMachines others = OtherMachines.NONE;
    private Deadline othersStale = Deadline.after(Duration.ZERO);
    private volatile boolean moreKept;

    /** The ids of kept servers that this process is about to claim. */
    final Set<String> setAside = ConcurrentHashMap.newKeySet();

    Admission(Cloud cloud, QuotaLedger ledger) {
        this.cloud = cloud;
        this.ledger = ledger;
    }

    /** A job's part of the quota, from its admission until its machines are gone or kept. */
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

        /** Divides an admitted claim into one for each reusable machine. Only those are used from then on. */
        List<Claim> perMachine() {
            return blueprint.nodes().stream()
                    .map(node -> new Claim(
                            request, blueprint.withOnly(node), cloud.marks(request.run(), Marks.newMachineName())))
                    .toList();
        }

        /** In place of an admission, for a machine that exists already. */
        synchronized void holdExisting() {
            unmade = Amounts.NONE;
            ledger.promise(Amounts.NONE, needs);
            moreKept = true;
        }

        /** For a replacement. */
        synchronized void expect(Amounts more) {
            unmade = unmade.plus(more);
            ledger.promise(more, Amounts.NONE);
        }

        /** A reading that was taken while the last of them was being made has counted it twice. */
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

        /** Gives back the claim's quota. This is called again for each further try to delete or keep the machines. */
        synchronized void release(boolean machinesStay) {
            moreKept |= machinesStay;
            ledger.settle(released ? Amounts.NONE : unmade);
            ledger.release(released ? Amounts.NONE : needs, leaving);
            leaving = Amounts.NONE;
            released = true;
        }
    }

    /** Promises the claim its quota if that is free, and does not wait for any. */
    Availability reserve(
            Claim claim, boolean mayEvict, Provisioner.Notices notices, Function<Claim, Reservation> granted)
            throws InterruptedException {
        Optional<Availability.Shortage> shortage = admit(claim, mayEvict, notices);
        return shortage.isPresent() ? shortage.get() : new Availability.Reserved(granted.apply(claim));
    }

    /** Returns the claim once its quota has been promised. */
    Claim await(Claim claim, Provisioner.Progress progress) throws InterruptedException {
        Deadline deadline = Deadline.after(PATIENCE);
        for (boolean told = false; ; told = true) {
            Optional<Availability.Shortage> shortage = admit(claim, true, progress);
            if (shortage.isEmpty()) {
                return claim;
            } else if (!told) {
                progress.waiting(shortage.get().what());
            }
            if (shortage.get().outlook() != Availability.Outlook.UNKNOWN) {
                deadline = Deadline.after(PATIENCE);
            } else if (deadline.passed()) {
                throw new UnavailableException("Gave up after waiting " + deadline + " for "
                        + shortage.get().what() + ". Free some, or have it raised.");
            }
            ledger.awaitChange(LOOK_AGAIN);
        }
    }

    double share(Claim claim) throws InterruptedException {
        turn.lockInterruptibly();
        try {
            return claim.needs.shareOf(ledger.snapshot().total());
        } finally {
            turn.unlock();
        }
    }

    /** Empty if the claim has been admitted. */
    Optional<Availability.Shortage> admit(Claim claim, boolean mayEvict, Provisioner.Notices notices)
            throws InterruptedException {
        turn.lockInterruptibly();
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
                    evict(others.firstToGiveWay(claim.needs.lackingIn(soon).orElseThrow(), setAside), notices);
                }
            }
        } finally {
            turn.unlock();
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

    /** For a limit that the cloud's figures do not show. */
    void makeRoomBlindly(Provisioner.Notices notices) throws InterruptedException {
        evict(OtherMachines.of(cloud).firstToGiveWay(Allowance.Of.INSTANCES, setAside), notices);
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

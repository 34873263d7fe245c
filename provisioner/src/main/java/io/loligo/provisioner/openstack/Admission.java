package io.loligo.provisioner.openstack;

import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.openstack.api.Allowance;
import io.loligo.provisioner.openstack.api.Marks;
import io.loligo.provisioner.waiting.Deadline;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.WeakHashMap;
import java.util.concurrent.locks.ReentrantLock;

/** Lets jobs into the quota whole, the largest first. Smaller ones fill the gaps, and kept machines give way, oldest first. */
final class Admission {
    /** How long to wait for quota that no job of ours is going to free. */
    static final Duration PATIENCE = Duration.ofHours(2);

    private static final Duration LOOK_AGAIN = Duration.ofSeconds(1);

    /** Jobs may overtake a larger one until together they have had this much of the quota. Then it is saved up for. */
    private static final double MOST_OVERTAKING = 1.0;

    private final Cloud cloud;
    private final Ledger ledger;
    private final ReentrantLock turn = new ReentrantLock(true);
    private final Map<MachineRequest, Double> overtaken = new WeakHashMap<>();
    private final Map<MachineRequest, Allowance.Of> told = new WeakHashMap<>();
    private KeptMachines kept = KeptMachines.NONE;
    private Deadline keptStale = Deadline.after(Duration.ZERO);
    private volatile boolean moreKept;

    Admission(Cloud cloud) {
        this.cloud = cloud;
        this.ledger = new Ledger(cloud);
    }

    /** A job's part of the quota, from its admission until its machines are gone or kept. */
    final class Claim {
        final MachineRequest request;
        final Blueprint blueprint;
        final Amounts needs;
        private Amounts unmade;
        private Amounts leaving = Amounts.NONE;

        Claim(MachineRequest request, Blueprint blueprint) {
            this.request = request;
            this.blueprint = blueprint;
            this.needs = blueprint.needs();
            this.unmade = needs;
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

        synchronized void release(boolean machinesStay) {
            moreKept |= machinesStay;
            ledger.settle(unmade);
            ledger.release(needs, leaving);
        }
    }

    Optional<Claim> admit(Provisioner.Line line, Offer offer) throws InterruptedException {
        turn.lockInterruptibly();
        try {
            Deadline deadline = Deadline.after(PATIENCE);
            for (List<MachineRequest> waiting = line.candidates();
                    !waiting.isEmpty()
                            && waiting.stream()
                                    .noneMatch(request -> request.nodes().isEmpty());
                    waiting = line.candidates()) {
                List<Claim> claims = new ArrayList<>();
                for (MachineRequest request : waiting) {
                    claims.add(new Claim(request, offer.blueprint(request)));
                }
                Ledger.Standing standing = ledger.standing();
                claims.sort(Comparator.comparingDouble(claim -> -claim.needs.shareOf(standing.total())));
                Optional<Claim> chosen = choose(claims, standing, line);
                if (chosen.isPresent()) {
                    ledger.promise(chosen.get().needs, chosen.get().needs);
                    return chosen;
                } else if (!standing.held().fitIn(Amounts.NONE)) {
                    deadline = Deadline.after(PATIENCE);
                } else if (deadline.passed()) {
                    throw new UnavailableException("Gave up after waiting " + deadline + " for "
                            + lack(claims.get(0), standing) + ". Free some, or have it raised.");
                }
                ledger.awaitChange(LOOK_AGAIN);
            }
            return Optional.empty();
        } finally {
            turn.unlock();
        }
    }

    private Optional<Claim> choose(List<Claim> claims, Ledger.Standing standing, Provisioner.Line line)
            throws InterruptedException {
        Optional<Claim> blocked = Optional.empty();
        for (Claim claim : claims) {
            if (claim.needs.fitIn(standing.free())) {
                blocked.ifPresent(
                        larger -> overtaken.merge(larger.request, claim.needs.shareOf(standing.total()), Double::sum));
                return Optional.of(claim);
            }
            Allowance.Of lacking = claim.needs.lackingIn(standing.free()).orElseThrow();
            if (told.put(claim.request, lacking) != lacking) {
                line.progress(claim.request).waiting(lack(claim, standing));
            }
            if (claim.needs.fitIn(standing.free().plus(standing.leaving()))
                    || (line.isUrgent() && makeRoom(claim, standing, line))) {
                return Optional.empty();
            }
            // Nothing is saved up for a job that waits for other people's machines.
            if (blocked.isEmpty()
                    && claim.needs.fitIn(standing.free().plus(standing.held()).plus(kept.holding()))) {
                blocked = Optional.of(claim);
                if (overtaken.getOrDefault(claim.request, 0.0) >= MOST_OVERTAKING) {
                    return Optional.empty();
                }
            }
        }
        return Optional.empty();
    }

    /** Destroys one job's kept machines, if those of all would be enough. Returns whether it is worth looking again first. */
    private boolean makeRoom(Claim claim, Ledger.Standing standing, Provisioner.Line line) throws InterruptedException {
        if (moreKept || keptStale.passed()) {
            moreKept = false;
            kept = KeptMachines.of(cloud);
            keptStale = Deadline.after(Duration.ofSeconds(30));
        }
        Amounts soon = standing.free().plus(standing.leaving());
        if (!claim.needs.fitIn(soon.plus(kept.holding()))) {
            return false;
        }
        if (!ledger.hasChanged()) {
            evict(kept.oldestHolding(claim.needs.lackingIn(soon).orElseThrow()), line.progress(claim.request));
        }
        return true;
    }

    /** For a limit that the cloud's figures do not show. */
    void makeRoomBlindly(Provisioner.Notices notices) throws InterruptedException {
        evict(KeptMachines.of(cloud).oldestHolding(Allowance.Of.INSTANCES), notices);
    }

    private void evict(Optional<Marks> job, Provisioner.Notices notices) throws InterruptedException {
        if (job.isPresent()) {
            List<String> gone = new ArrayList<>();
            new Sweep(cloud, job.get()::equals, resource -> gone.add(resource.id())).run();
            notices.evicted(
                    gone,
                    "The kept machines of job " + job.get().job() + " of "
                            + job.get().run() + " gave way: their quota is needed.");
            RunGroup.removeIfUnused(cloud, job.get().run());
        }
        moreKept = true;
        ledger.markChanged();
    }

    private static String lack(Claim claim, Ledger.Standing standing) {
        Allowance.Of lacking = claim.needs.tightestIn(standing.free());
        return "quota: " + claim.needs.get(lacking) + " " + lacking.unit() + ", with "
                + Math.max(0, standing.free().get(lacking)) + " free";
    }
}

package io.loligo.runner.machines;

import static java.util.Objects.requireNonNull;

import io.loligo.facets.Words;
import io.loligo.provisioner.Availability;
import io.loligo.provisioner.CleanupFailedException;
import io.loligo.provisioner.Lease;
import io.loligo.provisioner.MachineHistory;
import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.MachineShape;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.ReusableMachine;
import io.loligo.provisioner.ReusableMachines;
import io.loligo.provisioner.waiting.Concurrently;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.IntStream;

/**
 * Plans where each of a job's machines comes from: this process's idle machines, machines that other runs have offered,
 * or a new boot.
 */
final class Allocation {
    private final MachineReuse reuse;
    private final MachineRequest request;
    private final List<MachineShape> shapes;

    /** This map and {@code offers} are keyed by the node's index in the request. */
    private final Map<Integer, HeldMachines.Held> taken = new ConcurrentSkipListMap<>();

    private final Map<Integer, ReusableMachines.Offer> offers = new ConcurrentSkipListMap<>();
    private Optional<ReusableMachines.Booked> booked = Optional.empty();

    Allocation(MachineReuse reuse, MachineRequest request) throws InterruptedException {
        this.reuse = reuse;
        this.request = request;
        this.shapes = reuse.cloud.shapes(request);
    }

    /**
     * The nodes that have no machine yet. Large ones come first, so that a small node does not take the only large
     * machine.
     */
    private List<Integer> open() {
        return IntStream.range(0, shapes.size())
                .boxed()
                .filter(node -> !taken.containsKey(node) && !offers.containsKey(node))
                .sorted(Comparator.comparing(shapes::get, MachineShape.BY_SIZE.reversed()))
                .toList();
    }

    List<MachineShape> missing() {
        return open().stream().map(shapes::get).toList();
    }

    void takeIdle() {
        open().forEach(node ->
                reuse.held.takeIdle(request.run(), shapes.get(node)).ifPresent(held -> taken.put(node, held)));
    }

    boolean couldTakeIdle() {
        return reuse.held.hasIdle(request.run(), missing());
    }

    /** Gives each node that has no machine the first offered machine that fits. */
    void takeOffers(List<ReusableMachines.Offer> candidates) {
        for (int node : open()) {
            for (ReusableMachines.Offer offer : candidates) {
                if (offer.shape().serves(shapes.get(node)) && setAside(offer)) {
                    offers.put(node, offer);
                    break;
                }
            }
        }
    }

    /**
     * Sets the offer aside, unless it is stale and this process already holds the machine. A claim of that machine would
     * fail, and close the connection that another job is using. The check comes second, since a claim keeps its offer
     * set aside until the machine is held.
     */
    private boolean setAside(ReusableMachines.Offer offer) {
        if (!reuse.cloud.setAside(offer)) {
            return false;
        } else if (reuse.held.holds(offer.machineId())) {
            reuse.cloud.putBack(offer);
            return false;
        }
        return true;
    }

    /** Reserves quota for the missing machines. Returns the shortage if there is not enough. */
    Optional<Availability.Shortage> book(boolean mayEvict, Provisioner.Notices notices) throws InterruptedException {
        ReusableMachines.Booking answer = reuse.cloud.book(request.only(open()), mayEvict, notices);
        if (answer instanceof ReusableMachines.Refused refused) {
            return Optional.of(refused.shortage());
        }
        booked = Optional.of((ReusableMachines.Booked) answer);
        return Optional.empty();
    }

    /**
     * Claims and boots the planned machines. Returns empty if another run took a machine or the quota first. The job
     * then holds nothing, so two runs cannot deadlock.
     */
    Optional<Lease> obtain(Provisioner.Progress progress) throws InterruptedException {
        try {
            List<Integer> toBoot = open();
            if (toBoot.size() < shapes.size()) {
                progress.booting("reusing " + Words.count(shapes.size() - toBoot.size(), "machine"));
            }
            if (!claimOffers(progress) || !boot(toBoot, progress)) {
                return Optional.empty();
            }
            Lease lease = new ReusingLease(reuse, request, List.copyOf(taken.values()));
            taken.clear();
            return Optional.of(lease);
        } catch (CleanupFailedException e) {
            reuse.returns.pending.deleteLater(request.run(), e.remains());
            throw e;
        } finally {
            cancel();
        }
    }

    /**
     * Claims the offered machines in parallel, and returns whether all were obtained. A claim that is lost to another
     * run lets the other claims finish, but a claim that throws interrupts them.
     */
    private boolean claimOffers(Provisioner.Notices notices) throws InterruptedException {
        List<Integer> nodes = List.copyOf(offers.keySet());
        reuse.pacing.atOnce(nodes, node -> claim(node, requireNonNull(offers.get(node)), notices));
        if (!taken.keySet().containsAll(nodes)) {
            return false;
        }
        reuse.cleaner.awaitNetwork(nodes.stream()
                .map(node -> requireNonNull(taken.get(node)).machine())
                .toList());
        return true;
    }

    /** Claims one machine and cleans it again, since someone may have logged in while it was idle. */
    private void claim(int node, ReusableMachines.Offer offer, Provisioner.Notices notices)
            throws InterruptedException {
        Optional<ReusableMachine> claimed = Optional.empty();
        reuse.connectEarly(offer);
        try {
            claimed = reuse.cloud.claim(offer, request, node, notices);
        } finally {
            if (claimed.isEmpty()) {
                reuse.cleaner.forget(offer.machineId());
            }
        }
        if (claimed.isPresent()) {
            HeldMachines.Held held = reuse.held.addBusy(claimed.get(), request.run(), offer.history());
            try {
                if (reuse.returns.cleanOrDelete(held, notices)) {
                    held.markCleaned(reuse.pacing.now());
                    taken.put(node, held);
                }
            } catch (InterruptedException e) {
                Concurrently.shielded(() -> reuse.returns.delete(held));
                notices.evicted(
                        List.of(offer.machineId()),
                        "Deleted " + held.machine().name() + ", whose cleaning was interrupted.");
                throw e;
            }
        }
    }

    private boolean boot(List<Integer> nodes, Provisioner.Progress progress) throws InterruptedException {
        Optional<List<ReusableMachine>> machines =
                booked.isEmpty() ? Optional.of(List.of()) : booked.get().boot(progress);
        machines.ifPresent(all -> IntStream.range(0, all.size())
                .forEach(index -> taken.put(
                        nodes.get(index), reuse.held.addBusy(all.get(index), request.run(), MachineHistory.NEW))));
        return machines.isPresent();
    }

    /** Releases all reserved machines and quota. It is safe to call twice. */
    void cancel() {
        taken.values().forEach(reuse.held::putBack);
        taken.clear();
        offers.values().forEach(reuse.cloud::putBack);
        offers.clear();
        booked.ifPresent(ReusableMachines.Booked::cancel);
    }
}

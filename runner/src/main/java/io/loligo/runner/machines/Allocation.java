package io.loligo.runner.machines;

import static java.util.Objects.requireNonNull;

import io.loligo.facets.Words;
import io.loligo.provisioner.Availability;
import io.loligo.provisioner.Lease;
import io.loligo.provisioner.LeftBehind;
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

/** Where each of one job's machines is to come from: the idle ones of this process, the cloud's offers, or a boot. */
final class Allocation {
    private final MachineReuse reuse;
    private final MachineRequest request;
    private final List<MachineShape> shapes;

    /** The keys of this map and the next are the nodes' places in the request. */
    private final Map<Integer, HeldMachines.Held> taken = new ConcurrentSkipListMap<>();

    private final Map<Integer, ReusableMachines.Offer> offers = new ConcurrentSkipListMap<>();
    private Optional<ReusableMachines.Booked> booked = Optional.empty();

    Allocation(MachineReuse reuse, MachineRequest request) throws InterruptedException {
        this.reuse = reuse;
        this.request = request;
        this.shapes = reuse.cloud.shapes(request);
    }

    /** The nodes that have no machine yet. Large ones come first, so that a small node does not take the only large machine. */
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

    /** Gives each node that has no machine the first offer that serves it. */
    void takeOffers(List<ReusableMachines.Offer> candidates) {
        for (int node : open()) {
            for (ReusableMachines.Offer offer : candidates) {
                if (offer.shape().serves(shapes.get(node)) && reuse.cloud.setAside(offer)) {
                    offers.put(node, offer);
                    break;
                }
            }
        }
    }

    /** Sets quota aside for the missing machines. Empty if that worked. */
    Optional<Availability.Shortage> book(boolean mayEvict, Provisioner.Notices notices) throws InterruptedException {
        ReusableMachines.Booking answer = reuse.cloud.book(request.only(open()), mayEvict, notices);
        if (answer instanceof ReusableMachines.Refused refused) {
            return Optional.of(refused.shortage());
        }
        booked = Optional.of((ReusableMachines.Booked) answer);
        return Optional.empty();
    }

    /** Empty if a machine or the quota has gone to someone else. The job then holds nothing, so two runs cannot block each other. */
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
        } catch (LeftBehind e) {
            reuse.returns.pending.deleteLater(request.run(), e.remains());
            throw e;
        } finally {
            cancel();
        }
    }

    /** One claim that fails does not interrupt the others, which would lose their machines. */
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

    /** A clean machine is cleaned again, since someone may have logged in to it while it was idle. */
    private void claim(int node, ReusableMachines.Offer offer, Provisioner.Notices notices)
            throws InterruptedException {
        Optional<ReusableMachine> claimed = reuse.cloud.claim(offer, request, node, notices);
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

    /** Gives back all that has been set aside. It can be called twice. */
    void cancel() {
        taken.values().forEach(reuse.held::putBack);
        taken.clear();
        offers.values().forEach(reuse.cloud::putBack);
        offers.clear();
        booked.ifPresent(ReusableMachines.Booked::cancel);
    }
}

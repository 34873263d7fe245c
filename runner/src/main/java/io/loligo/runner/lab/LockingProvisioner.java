package io.loligo.runner.lab;

import static java.util.Objects.requireNonNull;

import io.loligo.facets.InputException;
import io.loligo.facets.yaml.Mapping;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Deadline;
import io.loligo.runner.ssh.Route;
import io.loligo.runner.store.Demand;
import io.loligo.runner.store.Host;
import io.loligo.runner.store.Hosts;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Locks machines of the lab for the one job of {@code run --lock}. */
public final class LockingProvisioner implements Provisioner {
    private final Lab lab;
    private final Mapping job;
    private final Demand demand;
    private final String owner;
    private final boolean blocks;
    private @Nullable Tenure tenure;
    private volatile @Nullable LabRoom room;
    private List<Host> locked = List.of();

    public LockingProvisioner(Lab lab, Mapping job, String owner, boolean blocks) {
        this.lab = lab;
        this.job = job;
        this.demand = Demand.of(job);
        this.owner = owner;
        this.blocks = blocks;
    }

    public Route route(Machine machine) {
        return requireNonNull(room).route(machine);
    }

    @Override
    public void check(List<MachineRequest> requests) {
        List<Host> fitting =
                lab.store().hosts().all().stream().filter(demand::isMetBy).toList();
        if (fitting.size() < demand.count()) {
            throw new InputException("The job needs " + demand + ", and the inventory has only " + fitting.size()
                    + " such. See 'loligo lock --list --all'.");
        }
        new Locks(lab).check(fitting, job);
    }

    /** Without waiting, the machines are locked here, so that a refusal leaves no run behind. */
    @Override
    public void begin(String run, List<MachineRequest> requests, Notices notices) throws InterruptedException {
        tenure = new Tenure(lab.store(), lab.site().lab().lease(), List.of(), 0, () -> {});
        if (!blocks && !tryToLock(run, notices)) {
            finish(run);
            throw new UnavailableException(
                    "The job needs " + demand + ", and too few are up and free. Add --block to wait for them.");
        }
    }

    @Override
    public Optional<Room> admit(Line line) throws InterruptedException {
        Deadline deadline = Deadline.after(lab.site().lab().maxJobAge());
        for (boolean first = true; !line.candidates().isEmpty(); first = false) {
            MachineRequest request = line.candidates().get(0);
            if (!locked.isEmpty() || tryToLock(request.run(), line.progress(request))) {
                room = new LabRoom(lab, request, job, locked);
                return Optional.of(room);
            } else if (first) {
                line.progress(request).waiting(demand.toString());
            }
            if (!deadline.pause()) {
                throw new UnavailableException("Gave up after waiting " + deadline + " for " + demand + ".");
            }
        }
        return Optional.empty();
    }

    private boolean tryToLock(String run, Notices notices) throws InterruptedException {
        new Janitor(lab, requireNonNull(tenure), notices::note).sweep();
        Optional<List<Host>> got = lab.store()
                .hosts()
                .lock(
                        demand,
                        0,
                        new Hosts.Locker(
                                owner,
                                lab.home().archive().resolve(run).resolve("1").toString(),
                                Optional.of(tenure.id())));
        locked = got.orElse(List.of());
        return got.isPresent();
    }

    @Override
    public void finish(String run) throws InterruptedException {
        if (room == null) {
            new Locks(lab).giveBack(locked);
        }
        requireNonNull(tenure).close();
    }
}

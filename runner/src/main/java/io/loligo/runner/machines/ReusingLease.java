package io.loligo.runner.machines;

import io.loligo.provisioner.Lease;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.MachineHistory;
import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.PowerSwitch;
import io.loligo.provisioner.Provisioner;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** One job's reusable machines. */
final class ReusingLease implements Lease {
    private final MachineReuse reuse;
    private final MachineRequest request;
    private final List<HeldMachines.Held> members;
    private final Map<String, List<String>> earlierJobs = new HashMap<>();
    private volatile boolean unfit;

    ReusingLease(MachineReuse reuse, MachineRequest request, List<HeldMachines.Held> members) {
        this.reuse = reuse;
        this.request = request;
        this.members = members;
        for (HeldMachines.Held member : members) {
            earlierJobs.put(member.machine().id(), member.history.jobs());
            member.history = member.history.after(request.run().name() + "/" + request.job());
        }
    }

    @Override
    public List<Machine> machines() {
        return members.stream().map(HeldMachines.Held::machine).toList();
    }

    @Override
    public List<String> servedBefore(Machine machine) {
        return earlierJobs.getOrDefault(machine.id(), List.of());
    }

    @Override
    public List<String> hostKeys(Machine machine) throws InterruptedException {
        String known = member(machine).history.hostKey();
        return known.isEmpty() ? leaseOf(machine).hostKeys(machine) : List.of(known);
    }

    @Override
    public Optional<String> console(Machine machine) throws InterruptedException {
        return leaseOf(machine).console(machine);
    }

    @Override
    public Optional<String> adviceIfUnreachable(Machine machine) {
        return leaseOf(machine).adviceIfUnreachable(machine);
    }

    @Override
    public Optional<PowerSwitch> power(Machine machine) {
        return leaseOf(machine).power(machine);
    }

    @Override
    public void markUnfit(Machine machine, String reason) {
        unfit = true;
    }

    @Override
    public void markPrepared(Machine machine, String hostKey) throws InterruptedException {
        HeldMachines.Held member = member(machine);
        String baseline = member.history.baseline();
        member.history = new MachineHistory(
                hostKey,
                baseline.isEmpty() ? reuse.cleaner.recordBaseline(machine, hostKey) : baseline,
                member.history.jobs());
    }

    @Override
    public boolean cleansMachines() {
        return true;
    }

    @Override
    public boolean markPassed() {
        if (!unfit) {
            members.forEach(reuse.held::markReturning);
        }
        return !unfit;
    }

    @Override
    public void handOver(Provisioner.Notices notices) throws InterruptedException {
        reuse.returns.each(members, member -> {
            if (reuse.returns.cleanOrDelete(member, notices)) {
                reuse.held.markIdle(member, reuse.pacing.now());
            }
        });
    }

    @Override
    public void keep() throws InterruptedException {
        reuse.returns.each(members, reuse.returns::keep);
    }

    @Override
    public void destroy() throws InterruptedException {
        reuse.wantFreshMachinesFor(request);
        reuse.returns.each(members, reuse.returns::delete);
    }

    private HeldMachines.Held member(Machine machine) {
        return members.stream()
                .filter(member -> member.machine().id().equals(machine.id()))
                .findFirst()
                .orElseThrow();
    }

    private Lease leaseOf(Machine machine) {
        return member(machine).handle.lease();
    }
}

package io.loligo.runner;

import io.loligo.provisioner.Availability;
import io.loligo.provisioner.Lease;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.PowerSwitch;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.Reservation;
import io.loligo.provisioner.ReusableMachines;
import java.util.List;
import java.util.Optional;

/** Gives another provisioner's machines a power switch. The local cloud's have none. */
record SwitchedProvisioner(Provisioner real, PowerSwitch power) implements Provisioner {
    @Override
    public void check(List<MachineRequest> requests) throws InterruptedException {
        real.check(requests);
    }

    @Override
    public void removeLeftoversOf(String worker, Notices notices) throws InterruptedException {
        real.removeLeftoversOf(worker, notices);
    }

    @Override
    public ReusableMachines reusable(String preparation) {
        return real.reusable(preparation);
    }

    @Override
    public String project() {
        return real.project();
    }

    @Override
    public Availability reserve(MachineRequest request, boolean mayEvict, Notices notices) throws InterruptedException {
        Availability answer = real.reserve(request, mayEvict, notices);
        return answer instanceof Availability.Reserved reserved
                ? new Availability.Reserved(
                        progress -> switched(reserved.reservation().acquire(progress)))
                : answer;
    }

    @Override
    public Reservation awaitReservation(MachineRequest request, Progress progress) throws InterruptedException {
        return real.awaitReservation(request, progress);
    }

    @Override
    public double share(MachineRequest request) throws InterruptedException {
        return real.share(request);
    }

    private Lease switched(Lease lease) {
        return new Lease() {
            @Override
            public List<Machine> machines() {
                return lease.machines();
            }

            @Override
            public Optional<PowerSwitch> power(Machine machine) {
                return Optional.of(power);
            }

            @Override
            public void destroy() throws InterruptedException {
                lease.destroy();
            }
        };
    }
}

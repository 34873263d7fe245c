package io.loligo.runner;

import io.loligo.provisioner.Lease;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.PowerSwitch;
import io.loligo.provisioner.Provisioner;
import java.util.List;
import java.util.Optional;

/** Gives another provisioner's machines a power switch. The local cloud's have none. */
record SwitchedProvisioner(Provisioner real, PowerSwitch power) implements Provisioner {
    @Override
    public void check(List<MachineRequest> requests) throws InterruptedException {
        real.check(requests);
    }

    @Override
    public void begin(String run, List<MachineRequest> requests, Notices notices) throws InterruptedException {
        real.begin(run, requests, notices);
    }

    @Override
    public Optional<Room> admit(Line line) throws InterruptedException {
        return real.admit(line).map(room -> new Room() {
            @Override
            public MachineRequest request() {
                return room.request();
            }

            @Override
            public Lease acquire(Progress progress) throws InterruptedException {
                return switched(room.acquire(progress));
            }
        });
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

package io.loligo.runner.machines;

import io.loligo.provisioner.Availability;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.Reservation;
import io.loligo.runner.remote.Access;
import io.loligo.runner.remote.Targets;
import io.loligo.runner.remote.ssh.Ssh;
import java.time.Duration;

/** The machines that a job names under {@code targets}. They are always free, and are neither made nor destroyed. */
public record TargetMachines(Targets targets, Ssh ssh, Duration timeout) implements MachineSource {
    @Override
    public Availability reserve(JobNeeds job, boolean mayEvict, Provisioner.Notices notices) {
        return new Availability.Reserved(Reservation.of(targets::machines));
    }

    @Override
    public Access access() {
        return new Access(ssh, targets::route, timeout);
    }

    @Override
    public KeepPolicy keepPolicy(JobNeeds job) {
        return Keep.NONE;
    }
}

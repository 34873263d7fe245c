package io.loligo.provisioner;

import java.time.Instant;
import java.util.Optional;

/** One machine with its volumes, which can be reused or deleted independently of other machines. */
public interface ReusableMachine {
    /** Returns a lease of only this machine. */
    Lease lease();

    MachineShape shape();

    /**
     * Makes the machine, which must have been cleaned, available to any run. If {@code until} is empty, the machine
     * stays as long as any other kept machine.
     */
    void offer(MachineHistory history, Optional<Instant> until) throws InterruptedException;

    /** Keeps the machine uncleaned, in the state that a job which did not pass left it in. */
    void keep(MachineHistory history) throws InterruptedException;

    default Machine machine() {
        return lease().machines().get(0);
    }
}

package io.loligo.provisioner;

import java.time.Instant;
import java.util.Optional;

/** One machine with its volumes, which can be passed on or deleted apart from any other. */
public interface ReusableMachine {
    /** A lease of only this machine. */
    Lease lease();

    MachineShape shape();

    /** Lets any run claim the machine, which has been cleaned. Without an end, it stays until a teardown. */
    void offer(MachineHistory history, Optional<Instant> until) throws InterruptedException;

    /** Keeps the machine as a job that did not pass has left it. */
    void keep(MachineHistory history) throws InterruptedException;

    default Machine machine() {
        return lease().machines().get(0);
    }
}

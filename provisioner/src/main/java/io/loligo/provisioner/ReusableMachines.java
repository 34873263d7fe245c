package io.loligo.provisioner;

import java.util.List;
import java.util.Optional;

/** A cloud's machines that can serve one job after another. The cloud itself records which of them are on offer. */
public interface ReusableMachines {
    /** Returns a shape for each node of the request. */
    List<MachineShape> shapes(MachineRequest request) throws InterruptedException;

    /** As {@link Provisioner#reserve}. Machines on offer give way first, except those that have been set aside. */
    Booking book(MachineRequest request, boolean mayEvict, Provisioner.Notices notices) throws InterruptedException;

    /** The offers that have neither expired nor been set aside. The list may be a moment old. */
    List<Offer> offers() throws InterruptedException;

    /** Keeps this process from planning on the machine twice, and from evicting it. Returns false if it was set aside already. */
    boolean setAside(Offer offer);

    void putBack(Offer offer);

    /** Takes the machine for one node of the request. Empty if another run was quicker, or the machine has gone. */
    Optional<ReusableMachine> claim(Offer offer, MachineRequest request, int node, Provisioner.Notices notices)
            throws InterruptedException;

    /** Deletes the machines whose offer has ended. */
    void removeExpired(Provisioner.Notices notices) throws InterruptedException;

    /**
     * A machine that no process is using.
     *
     * @param clean false for a machine that was kept after a job that did not pass
     */
    record Offer(String machineId, MachineShape shape, MachineHistory history, boolean clean) {}

    /** The answer to a request for new machines. */
    sealed interface Booking {}

    record Refused(Availability.Shortage shortage) implements Booking {}

    /** Quota that has been set aside for new machines. */
    non-sealed interface Booked extends Booking {
        /** In the order of the request. Empty if others have taken the quota since it was counted. */
        Optional<List<ReusableMachine>> boot(Provisioner.Progress progress) throws InterruptedException;

        /** Gives the quota back. This does nothing once {@link #boot} has been called. */
        void cancel();
    }
}

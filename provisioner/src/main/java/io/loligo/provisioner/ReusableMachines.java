package io.loligo.provisioner;

import java.util.List;
import java.util.Optional;

/**
 * The pool of a cloud's machines that can run one job after another. The cloud itself records which of them are
 * available; each available machine is an {@link Offer}.
 */
public interface ReusableMachines {
    /** Returns a shape for each node of the request. */
    List<MachineShape> shapes(MachineRequest request) throws InterruptedException;

    /**
     * Reserves quota for new machines, like {@link Provisioner#reserve}. Available machines are evicted first, unless
     * they have been set aside.
     */
    Booking book(MachineRequest request, boolean mayEvict, Provisioner.Notices notices) throws InterruptedException;

    /** Returns the offers that have neither expired nor been set aside. The list may be slightly stale. */
    List<Offer> offers() throws InterruptedException;

    /**
     * Returns enough of an offered machine to log in to it, which leaves out the sizes of its volumes. Returns empty if
     * the offer is no longer listed. This makes no request.
     */
    Optional<Machine> machineOf(Offer offer);

    /**
     * Earmarks the machine, so that this process neither assigns it twice nor evicts it. Returns false if it was
     * already set aside.
     */
    boolean setAside(Offer offer);

    void putBack(Offer offer);

    /**
     * Takes the machine for one node of the request. Returns empty if another run claimed it first or it no longer
     * exists.
     */
    Optional<ReusableMachine> claim(Offer offer, MachineRequest request, int node, Provisioner.Notices notices)
            throws InterruptedException;

    /** Deletes the idle machines that have expired. */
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

    /** Quota that has been reserved for new machines. */
    non-sealed interface Booked extends Booking {
        /**
         * Boots the machines and returns them in the order of the request. Returns empty if others have used up the
         * quota since it was reserved.
         */
        Optional<List<ReusableMachine>> boot(Provisioner.Progress progress) throws InterruptedException;

        /** Releases the quota. Does nothing once {@link #boot} has been called. */
        void cancel();
    }
}

package io.loligo.provisioner;

/** Capacity that has been reserved for all of one job's machines. */
public interface Reservation {
    /** Starts the machines. On failure it deletes what it created before throwing. */
    Lease acquire(Provisioner.Progress progress) throws InterruptedException;

    /** Releases the capacity of a job that will not start. Does nothing once {@link #acquire} has been called. */
    default void cancel() {}

    /** Returns a reservation of machines that already exist. */
    static Reservation of(Lease lease) {
        return progress -> lease;
    }
}

package io.loligo.provisioner;

/** Capacity that has been set aside for all of one job's machines. */
public interface Reservation {
    /** Starts the machines. If it throws, it has removed what it made. */
    Lease acquire(Provisioner.Progress progress) throws InterruptedException;

    /** For a job that is not going to start after all. It does nothing once {@link #acquire} has been called. */
    default void cancel() {}

    /** For machines that are there already. */
    static Reservation of(Lease lease) {
        return progress -> lease;
    }
}

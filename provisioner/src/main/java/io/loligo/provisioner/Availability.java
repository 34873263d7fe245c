package io.loligo.provisioner;

/** The answer to a request for a job's machines: either all of them are reserved, or none is available yet. */
public sealed interface Availability {
    record Reserved(Reservation reservation) implements Availability {}

    /**
     * Too little capacity is free. {@code what} tells the user what is short, as in "quota: 4 instances, with 2 free".
     */
    record Shortage(String what, Outlook outlook) implements Availability {}

    /** When a shortage is expected to end. The scheduler uses this to decide whether to hold other jobs back. */
    enum Outlook {
        /** Enough machines are being deleted right now. */
        SOON,
        /** There will be enough once the running jobs have ended. */
        WHEN_JOBS_END,
        /** The capacity is used by others, so there is no telling when it will be free. */
        UNKNOWN
    }
}

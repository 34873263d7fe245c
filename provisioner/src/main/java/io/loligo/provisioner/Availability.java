package io.loligo.provisioner;

/** The answer to a request for a job's machines: all of them, or none for now. */
public sealed interface Availability {
    record Reserved(Reservation reservation) implements Availability {}

    /** Too little is free. {@code what} names the lack for the user, as in "quota: 4 instances, with 2 free". */
    record Shortage(String what, Outlook outlook) implements Availability {}

    /** When a shortage will end. It tells the scheduler whether it is worth holding other jobs back. */
    enum Outlook {
        /** Enough machines are being deleted right now. */
        SOON,
        /** There will be enough once the running jobs have ended. */
        WHEN_JOBS_END,
        /** The capacity is in other hands. */
        UNKNOWN
    }
}

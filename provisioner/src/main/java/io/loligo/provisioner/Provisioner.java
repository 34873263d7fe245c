package io.loligo.provisioner;

import java.time.Instant;
import java.util.List;

/** A source of machines. Several jobs use it concurrently. */
public interface Provisioner {
    /**
     * Validates the requests without creating anything.
     *
     * @throws InputException if any of the requests can never be met
     */
    void check(List<MachineRequest> requests) throws InterruptedException;

    /** Does what must be done before these jobs can boot, such as uploading an image. */
    default void prepare(List<MachineRequest> requests, Notices notices) throws InterruptedException {}

    /** Deletes what an earlier, dead process of this run left behind, except for kept machines. */
    default void removeLeftovers(RunMark run, Notices notices) throws InterruptedException {}

    /** Deletes what a lost worker left behind anywhere in the project, except for kept machines. */
    void removeLeftoversOf(String worker, Notices notices) throws InterruptedException;

    /** Returns an identifier that is equal for all provisioners that see the same resources. */
    String project();

    /** Whether this source has a quota that limits how many jobs can run at once. */
    default boolean hasQuota() throws InterruptedException {
        return false;
    }

    /** How much of one quota is in use, by Loligo and by others. */
    record Usage(String unit, long used, long total) {}

    /** Returns the usage of each quota that is not unlimited. */
    default List<Usage> usage() throws InterruptedException {
        return List.of();
    }

    /**
     * Reserves capacity if enough is free, without waiting.
     *
     * @param mayEvict whether kept machines may be destroyed to make room
     */
    Availability reserve(MachineRequest request, boolean mayEvict, Notices notices) throws InterruptedException;

    /** Like {@link #reserve}, but waits for capacity. Use this for a single request, outside any scheduler. */
    Reservation awaitReservation(MachineRequest request, Progress progress) throws InterruptedException;

    /** Returns the fraction of the total capacity that the request needs, from 0 to 1. */
    double share(MachineRequest request) throws InterruptedException;

    /** Deletes the resources that the run's jobs shared, unless kept machines still need them. */
    default void finish(RunMark run) throws InterruptedException {}

    /**
     * Returns the pool of reusable machines. {@code preparation} identifies what is done to a machine after it boots,
     * and machines are reused only for jobs with the same value.
     */
    ReusableMachines reusable(String preparation);

    interface Notices {
        void note(String text);

        /** Reports that machines left by an earlier job were destroyed. */
        void evicted(List<String> machineIds, String why);

        /** Reports that these machines are idle, and will wait for another job until the given time. */
        default void idle(List<String> machineIds, Instant until) {}
    }

    /** Receives progress reports while a job's machines are being provisioned. */
    interface Progress extends Notices {
        void waiting(String forWhat);

        void booting(String what);

        /**
         * Reports the stage at which a boot failed, just before the boot throws: "firewall", "server", "volume",
         * "address" or "attach".
         */
        default void failed(String stage) {}

        /** Receives the console log of a machine that did not come up and is about to be destroyed. */
        void console(String machine, String log);
    }
}

package io.loligo.provisioner;

import java.time.Instant;
import java.util.List;

/** A source of machines. Several jobs use it at once. */
public interface Provisioner {
    /**
     * Creates nothing.
     *
     * @throws InputException if any of the requests can never be met
     */
    void check(List<MachineRequest> requests) throws InterruptedException;

    /** Does what must be done before these jobs can boot, such as uploading an image. */
    default void prepare(List<MachineRequest> requests, Notices notices) throws InterruptedException {}

    /** Deletes what a dead process of this run has left, other than kept machines. */
    default void removeLeftovers(RunMark run, Notices notices) throws InterruptedException {}

    /** Deletes what a worker that is gone has left anywhere in the project, other than kept machines. */
    void removeLeftoversOf(String worker, Notices notices) throws InterruptedException;

    /** Equal for all provisioners that see the same resources. */
    String project();

    /** Whether this source sets a limit of its own to how many jobs run at once. */
    default boolean hasQuota() throws InterruptedException {
        return false;
    }

    /** How much of one limit is taken, by anyone. */
    record Usage(String unit, long used, long total) {}

    /** For each finite limit. */
    default List<Usage> usage() throws InterruptedException {
        return List.of();
    }

    /**
     * Sets capacity aside if there is enough, and does not wait for any.
     *
     * @param mayEvict whether kept machines may be destroyed to make room
     */
    Availability reserve(MachineRequest request, boolean mayEvict, Notices notices) throws InterruptedException;

    /** As {@link #reserve}, but it waits for capacity. This is for a single request, outside any scheduler. */
    Reservation awaitReservation(MachineRequest request, Progress progress) throws InterruptedException;

    /** The part of the whole capacity that the request takes, from 0 to 1. */
    double share(MachineRequest request) throws InterruptedException;

    /** Removes what the run's jobs shared, unless kept machines still need it. */
    default void finish(RunMark run) throws InterruptedException {}

    /** Machines serve only jobs with the same {@code preparation}, which stands for what is done to a machine after its boot. */
    ReusableMachines reusable(String preparation);

    interface Notices {
        void note(String text);

        /** Machines that an earlier job left were destroyed. */
        void evicted(List<String> machineIds, String why);

        /** Machines that no job needs now stay for a later one, and expire at this time. */
        default void idle(List<String> machineIds, Instant until) {}
    }

    /** What happens on the way to a job's machines. */
    interface Progress extends Notices {
        void waiting(String forWhat);

        void booting(String what);

        /** The stage of a boot that is about to throw: "firewall", "server", "volume", "address" or "attach". */
        default void failed(String stage) {}

        /** The console of a machine that is about to be destroyed because it did not come up. */
        void console(String machine, String log);
    }
}

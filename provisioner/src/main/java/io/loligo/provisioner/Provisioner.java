package io.loligo.provisioner;

import java.util.List;

/** A source of machines. Several jobs use it at once. */
public interface Provisioner {
    /**
     * Creates nothing.
     *
     * @throws InputException if any of the requests can never be met
     */
    void check(List<MachineRequest> requests) throws InterruptedException;

    /** Waits for room, and starts all of a job's machines. If it throws, it has removed what it made. */
    Lease acquire(MachineRequest request, Progress progress) throws InterruptedException;

    /** Removes what the run's jobs shared, unless kept machines still need it. */
    void finish(String run) throws InterruptedException;

    /** What happens on the way to a job's machines. */
    interface Progress {
        void waiting(String forWhat);

        void booting(String what);

        /** Machines that an earlier job kept were destroyed to make room. */
        void evicted(List<String> machineIds, String why);

        /** The console of a machine that is about to be destroyed because it did not come up. */
        void console(String machine, String log);
    }
}

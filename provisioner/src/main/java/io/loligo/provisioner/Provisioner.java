package io.loligo.provisioner;

import java.util.List;
import java.util.Optional;

/** A source of machines. Several jobs use it at once. */
public interface Provisioner {
    /**
     * Creates nothing.
     *
     * @throws InputException if any of the requests can never be met
     */
    void check(List<MachineRequest> requests) throws InterruptedException;

    /** Does what must be done before a run's first job, or before it goes on after its process has died. */
    default void begin(String run, List<MachineRequest> requests, Notices notices) throws InterruptedException {}

    /** Whether it sets a limit of its own to how many jobs run at once. */
    default boolean hasQuota() throws InterruptedException {
        return false;
    }

    /** How much of one limit is taken, by anyone. */
    record Usage(String unit, long used, long total) {}

    /** For each finite limit. */
    default List<Usage> usage() throws InterruptedException {
        return List.of();
    }

    /** Waits until one of the jobs in line has room, and sets that aside. Empty if the line has emptied. */
    Optional<Room> admit(Line line) throws InterruptedException;

    /** Removes what the run's jobs shared, unless kept machines still need it. */
    default void finish(String run) throws InterruptedException {}

    /** Removes all but the kept machines of a run that another process has lost. */
    default void abandon(String run, Notices notices) throws InterruptedException {}

    /** The jobs that are waiting for machines. */
    interface Line {
        /** The first job of each kind, as things stand now. */
        List<MachineRequest> candidates();

        /** False while the job would only be booted ahead of its turn, which is no reason to destroy kept machines. */
        boolean isUrgent();

        Progress progress(MachineRequest candidate);

        static Line of(MachineRequest only, Progress progress) {
            return new Line() {
                @Override
                public List<MachineRequest> candidates() {
                    return List.of(only);
                }

                @Override
                public boolean isUrgent() {
                    return true;
                }

                @Override
                public Progress progress(MachineRequest candidate) {
                    return progress;
                }
            };
        }
    }

    /** Room for all of one job's machines. */
    interface Room {
        MachineRequest request();

        /** Starts them. If it throws, it has removed what it made. */
        Lease acquire(Progress progress) throws InterruptedException;

        /** For a job that is not going to start after all. It does nothing once the machines have been asked for. */
        default void giveUp() {}

        /** For machines that are there already. */
        static Room with(MachineRequest request, Lease lease) {
            return new Room() {
                @Override
                public MachineRequest request() {
                    return request;
                }

                @Override
                public Lease acquire(Progress progress) {
                    return lease;
                }
            };
        }
    }

    interface Notices {
        void note(String text);

        /** Machines that an earlier job left were destroyed. */
        void evicted(List<String> machineIds, String why);
    }

    /** What happens on the way to a job's machines. */
    interface Progress extends Notices {
        void waiting(String forWhat);

        void booting(String what);

        /** The console of a machine that is about to be destroyed because it did not come up. */
        void console(String machine, String log);
    }
}

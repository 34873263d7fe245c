package io.loligo.runner.machines;

import io.loligo.provisioner.Availability;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.RunMark;
import io.loligo.runner.remote.Access;
import java.util.List;

/**
 * Provides machines for jobs. A source reports what is free and reserves it. The scheduler decides which job goes
 * first, and what happens when machines fail.
 */
public interface MachineSource {
    /** Throws for jobs that could never get their machines. Creates nothing. */
    default void check(List<JobNeeds> jobs) throws InterruptedException {}

    /** Does what must be done before a run's jobs can have machines, such as uploading an image. */
    default void prepare(List<JobNeeds> jobs, Provisioner.Notices notices) throws InterruptedException {}

    /** Deletes what a dead process of this run has left, before the run is resumed. */
    default void removeLeftovers(RunMark run, Provisioner.Notices notices) throws InterruptedException {}

    /** Returns the usage of each of the source's quotas. */
    default List<Provisioner.Usage> usage() throws InterruptedException {
        return List.of();
    }

    /**
     * Reserves all of the job's machines, or none. Does not wait for machines to become free.
     *
     * @param mayEvict whether kept machines may be destroyed to make room
     * @throws InputException if this job can never have its machines
     * @throws UnavailableException if the source cannot be used now, for any job
     */
    Availability reserve(JobNeeds job, boolean mayEvict, Provisioner.Notices notices) throws InterruptedException;

    /** The part of the source's whole capacity that the job takes, from 0 to 1. */
    default double share(JobNeeds job) throws InterruptedException {
        return 1;
    }

    /** Whether machines that exist already could serve the job, so that running it next saves boots. */
    default boolean hasMachinesFor(JobNeeds job) throws InterruptedException {
        return false;
    }

    /** Whether the machines of one job could serve the other. */
    default boolean compete(JobNeeds one, JobNeeds other) {
        return true;
    }

    /** Removes what the run's jobs shared. Called when none of them is waiting or running any more. */
    default void finish(RunMark run, Provisioner.Notices notices) throws InterruptedException {}

    /** Frees the machines of workers that are gone, and those that have been idle for too long. */
    default void reclaim(Provisioner.Notices notices) throws InterruptedException {}

    /** How to log in to the machines that have been reserved. */
    Access access();

    KeepPolicy keepPolicy(JobNeeds job);
}

package io.loligo.runner.app;

import io.loligo.provisioner.Provisioner;
import io.loligo.runner.machines.Keep;
import io.loligo.runner.schedule.Policy;
import java.util.Optional;

/**
 * How a run uses a cloud's machines.
 *
 * @param simultaneousJobs if empty, as many as fit where the cloud has a quota, and otherwise one
 * @param bootAhead how many more jobs may have machines while they wait for their turn
 * @param retries how often a job that the infrastructure broke is tried again
 */
public record MachineUse(Optional<Integer> simultaneousJobs, int bootAhead, int retries, boolean failFast, Keep keep) {
    /** More would load the cloud's API and this machine, unasked. */
    public static final int MOST_AUTOMATIC_JOBS = 50;

    Policy policy(Provisioner cloud) throws InterruptedException {
        int jobs = simultaneousJobs.isPresent() ? simultaneousJobs.get() : cloud.hasQuota() ? MOST_AUTOMATIC_JOBS : 1;
        return Policy.ofRun(jobs, bootAhead, failFast);
    }
}

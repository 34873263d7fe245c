package io.loligo.runner.app;

import io.loligo.facets.site.Site;
import io.loligo.provisioner.Provisioner;
import io.loligo.runner.schedule.Policy;
import java.util.Optional;

/**
 * How a run uses a cloud's machines.
 *
 * @param simultaneousJobs if empty, as many as fit where the cloud has a quota, and otherwise one
 * @param bootAhead how many more jobs may have machines while they wait for their turn. If empty it is 1, but 0 with reuse, where an early boot is one boot more.
 * @param retries how often a job that the infrastructure broke is tried again
 */
public record MachineUse(
        Optional<Integer> simultaneousJobs,
        Optional<Integer> bootAhead,
        int retries,
        boolean failFast,
        Retention retention) {
    /** More would load the cloud's API and this machine, unasked. */
    public static final int MOST_AUTOMATIC_JOBS = 50;

    public MachineUse with(Retention other) {
        return new MachineUse(simultaneousJobs, bootAhead, retries, failFast, other);
    }

    Policy policy(Provisioner cloud, Site site) throws InterruptedException {
        int jobs = simultaneousJobs.isPresent() ? simultaneousJobs.get() : cloud.hasQuota() ? MOST_AUTOMATIC_JOBS : 1;
        return Policy.ofRun(jobs, bootAhead.orElse(retention.reuse(site).isPresent() ? 0 : 1), failFast);
    }
}

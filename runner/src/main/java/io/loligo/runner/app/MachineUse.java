package io.loligo.runner.app;

import io.loligo.facets.site.Site;
import io.loligo.provisioner.Provisioner;
import io.loligo.runner.schedule.Policy;
import java.util.Optional;

/**
 * How a run uses a cloud's machines.
 *
 * @param simultaneousJobs if empty, as many jobs as fit where the cloud has a quota, and otherwise one
 * @param bootAhead how many more jobs may boot their machines while they wait to run. The default is 1, or 0 with
 *     reuse, where an early boot would be an extra boot.
 * @param retries how often a job is retried after the infrastructure broke
 */
public record MachineUse(
        Optional<Integer> simultaneousJobs,
        Optional<Integer> bootAhead,
        int retries,
        boolean failFast,
        Retention retention) {
    /**
     * The most jobs that run at once unless the user asks for more. More would strain the cloud's API and this machine.
     */
    public static final int MAX_AUTOMATIC_JOBS = 50;

    public MachineUse with(Retention other) {
        return new MachineUse(simultaneousJobs, bootAhead, retries, failFast, other);
    }

    Policy policy(Provisioner cloud, Site site) throws InterruptedException {
        int jobs = simultaneousJobs.isPresent() ? simultaneousJobs.get() : cloud.hasQuota() ? MAX_AUTOMATIC_JOBS : 1;
        return Policy.ofRun(jobs, bootAhead.orElse(retention.reuse(site).isPresent() ? 0 : 1), failFast);
    }
}

package io.loligo.runner.machines;

import io.loligo.provisioner.Availability;
import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.RunMark;
import io.loligo.runner.remote.Access;
import java.util.List;

/** Fresh machines from a cloud for each job. */
public record CloudMachines(Provisioner provisioner, Access access, KeepPolicy keep, PendingReleases pending)
        implements MachineSource {
    public CloudMachines(Provisioner provisioner, Access access, KeepPolicy keep) {
        this(provisioner, access, keep, new PendingReleases());
    }
    /** Those of the jobs that need machines. */
    public static List<MachineRequest> requests(List<JobNeeds> jobs) {
        return jobs.stream()
                .map(JobNeeds::request)
                .filter(request -> !request.nodes().isEmpty())
                .toList();
    }

    @Override
    public void check(List<JobNeeds> jobs) throws InterruptedException {
        provisioner.check(requests(jobs));
    }

    @Override
    public void prepare(List<JobNeeds> jobs, Provisioner.Notices notices) throws InterruptedException {
        provisioner.prepare(requests(jobs), notices);
    }

    @Override
    public void removeLeftovers(RunMark run, Provisioner.Notices notices) throws InterruptedException {
        provisioner.removeLeftovers(run, notices);
    }

    @Override
    public List<Provisioner.Usage> usage() throws InterruptedException {
        return provisioner.usage();
    }

    @Override
    public Availability reserve(JobNeeds job, boolean mayEvict, Provisioner.Notices notices)
            throws InterruptedException {
        Availability answer = provisioner.reserve(job.request(), mayEvict, notices);
        if (answer instanceof Availability.Shortage && pending.retry(notices)) {
            answer = provisioner.reserve(job.request(), mayEvict, notices);
        }
        return answer instanceof Availability.Reserved reserved
                ? new Availability.Reserved(
                        pending.watching(reserved.reservation(), job.request().run()))
                : answer;
    }

    @Override
    public double share(JobNeeds job) throws InterruptedException {
        return provisioner.share(job.request());
    }

    @Override
    public void finish(RunMark run) throws InterruptedException {
        provisioner.finish(run);
        pending.forget(run);
    }

    @Override
    public KeepPolicy keepPolicy(JobNeeds job) {
        return keep;
    }
}

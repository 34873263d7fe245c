package io.loligo.runner.machines;

import io.loligo.provisioner.Availability;
import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.RunMark;
import io.loligo.runner.remote.Access;
import java.util.List;

/** Fresh machines from a cloud for each job. */
public record CloudMachines(Provisioner provisioner, Access access, KeepPolicy keep) implements MachineSource {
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
        return provisioner.reserve(job.request(), mayEvict, notices);
    }

    @Override
    public double share(JobNeeds job) throws InterruptedException {
        return provisioner.share(job.request());
    }

    @Override
    public void finish(RunMark run) throws InterruptedException {
        provisioner.finish(run);
    }

    @Override
    public KeepPolicy keepPolicy(JobNeeds job) {
        return keep;
    }
}

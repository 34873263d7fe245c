package io.loligo.runner.machines;

import io.loligo.provisioner.Availability;
import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.RunMark;
import io.loligo.runner.Verdict;
import io.loligo.runner.remote.Access;
import java.util.List;
import java.util.Optional;

/** Provides cloud machines: new ones for each job or, with {@code reuse}, also the machines of earlier jobs. */
public record CloudMachines(
        Provisioner provisioner, Access access, KeepPolicy keep, Optional<MachineReuse> reuse, PendingReleases pending)
        implements MachineSource {
    public CloudMachines(Provisioner provisioner, Access access, KeepPolicy keep) {
        this(provisioner, access, keep, Optional.empty(), new PendingReleases());
    }

    public CloudMachines reusing(MachineReuse machines) {
        return new CloudMachines(provisioner, access, keep, Optional.of(machines), pending);
    }

    private Optional<MachineReuse> reuseFor(JobNeeds job) {
        return reuse.filter(any -> !job.request().nodes().isEmpty() && job.allowsReuse());
    }
    /** The requests of the jobs that need machines. */
    public static List<MachineRequest> requests(List<JobNeeds> jobs) {
        return jobs.stream()
                .map(JobNeeds::request)
                .filter(request -> !request.nodes().isEmpty())
                .toList();
    }

    @Override
    public void check(List<JobNeeds> jobs) throws InterruptedException {
        if (reuse.isPresent()) {
            // The logins take about as long as the checks and the claims.
            reuse.get().connectToKeptMachines();
        }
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
        if (reuseFor(job).isPresent()) {
            Availability answer = reuseFor(job).get().reserve(job.request(), mayEvict, notices);
            return answer instanceof Availability.Shortage && pending.retry(notices)
                    ? reuseFor(job).get().reserve(job.request(), mayEvict, notices)
                    : answer;
        }
        // With reuse, free idle machines before evicting machines that were kept after a failure.
        Availability answer = provisioner.reserve(job.request(), mayEvict && reuse.isEmpty(), notices);
        if (answer instanceof Availability.Shortage
                && (pending.retry(notices)
                        || (reuse.isPresent() && (reuse.get().makeRoom(mayEvict, notices) || mayEvict)))) {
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
    public boolean hasMachinesFor(JobNeeds job) throws InterruptedException {
        return reuseFor(job).isPresent() && reuseFor(job).get().hasMachinesFor(job.request());
    }

    @Override
    public void reclaim(Provisioner.Notices notices) throws InterruptedException {
        if (reuse.isPresent()) {
            reuse.get().releaseUnused(notices);
        }
    }

    /** Offers or deletes the run's idle machines. If an offer fails, the provisioner deletes that machine. */
    @Override
    public void finish(RunMark run, Provisioner.Notices notices) throws InterruptedException {
        try {
            if (reuse.isPresent()) {
                reuse.get().finish(run, notices);
            }
        } finally {
            provisioner.finish(run);
            pending.forget(run);
            reuse.ifPresent(machines -> machines.returns.pending.forget(run));
        }
    }

    @Override
    public KeepPolicy keepPolicy(JobNeeds job) {
        return reuseFor(job).isEmpty()
                ? keep
                : (verdict, last, interrupted) ->
                        !(verdict instanceof Verdict.Passed) && keep.keeps(verdict, last, interrupted);
    }
}

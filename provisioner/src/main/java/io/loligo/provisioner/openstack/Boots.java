package io.loligo.provisioner.openstack;

import static java.util.Objects.requireNonNullElse;

import io.loligo.provisioner.CleanupFailedException;
import io.loligo.provisioner.Lease;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.RunMark;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.openstack.api.Marks;
import io.loligo.provisioner.openstack.api.QuotaMessages;
import io.loligo.provisioner.waiting.Concurrently;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Boots machines in their run's security group, and rolls back a boot that fails. */
final class Boots {
    private final Cloud cloud;
    private final BootOptions options;
    private final Pace pace;
    private final Map<RunMark, RunGroup> groups = new ConcurrentHashMap<>();
    private final Set<Marks> used = ConcurrentHashMap.newKeySet();

    /** The runs from which machines were claimed. Their security groups may now be empty. */
    private final Set<RunMark> earlierRuns = ConcurrentHashMap.newKeySet();

    Boots(Cloud cloud, BootOptions options) {
        this.cloud = cloud;
        this.options = options;
        this.pace = new Pace(options);
    }

    /**
     * Boots the machines, and returns a lease for each claim. Rollback deletes by marks, not ids, so it also finds a
     * resource whose create reply was lost.
     */
    List<OpenStackLease> boot(List<Admission.Claim> claims, String what, Provisioner.Progress progress)
            throws InterruptedException {
        return undoneOnFailure(claims, () -> {
            cloud.session.requireTimeToCleanUp();
            progress.booting(what);
            List<JobResources> jobs = claims.stream()
                    .map(claim -> new JobResources(cloud, options, claim, progress))
                    .toList();
            Optional<String> group = jobs.get(0)
                    .stage("firewall", () -> group(claims.get(0).request.run(), claims.get(0).blueprint, progress));
            return Concurrently.map(
                    jobs, job -> new OpenStackLease(cloud, options, job.claim, new Boot(job, pace, group).run()));
        });
    }

    /**
     * Returns the id of the run's security group, creating it if needed, or empty if the cloud allows no such group.
     */
    Optional<String> group(RunMark run, Blueprint blueprint, Provisioner.Notices notices) throws InterruptedException {
        return groups.computeIfAbsent(run, any -> new RunGroup(cloud, options, run))
                .ensure(blueprint.placement().network(), notices);
    }

    void noteClaimedFrom(RunMark run) {
        earlierRuns.add(run);
    }

    <T> T undoneOnFailure(List<Admission.Claim> claims, Concurrently.Call<T> work) throws InterruptedException {
        try {
            claims.forEach(claim -> used.add(claim.marks));
            return work.get();
        } catch (InterruptedException | RuntimeException failure) {
            Lease remains = new Remains(claims.stream()
                    .<Lease>map(claim -> new OpenStackLease(cloud, options, claim, List.of()))
                    .toList());
            try {
                Concurrently.shielded(remains::destroy);
            } catch (UnavailableException leak) {
                if (failure instanceof InterruptedException) {
                    Thread.currentThread().interrupt();
                }
                throw new CleanupFailedException(
                        requireNonNullElse(failure.getMessage(), "Interrupted.") + " " + leak.getMessage(),
                        failure,
                        remains);
            }
            throw failure;
        }
    }

    private record Remains(List<Lease> parts) implements Lease {
        @Override
        public List<Machine> machines() {
            return List.of();
        }

        @Override
        public void destroy() throws InterruptedException {
            // One failure must not interrupt the other deletions, since each releases its own quota.
            List<Optional<UnavailableException>> failures = Concurrently.map(parts, part -> {
                try {
                    part.destroy();
                    return Optional.empty();
                } catch (UnavailableException e) {
                    return Optional.of(e);
                }
            });
            failures.stream().flatMap(Optional::stream).findFirst().ifPresent(first -> {
                throw first;
            });
        }
    }

    /**
     * Returns the cloud's message if a boot failed because the quota is temporarily full. Throws for any other failure.
     */
    static String fullQuota(UnavailableException failure, Amounts needs) {
        if (failure instanceof CleanupFailedException) {
            throw failure;
        }
        String reason = QuotaExceeded.reasonIn(failure).orElseThrow(() -> BootAdvice.addedTo(failure));
        if (QuotaMessages.neverFits(reason, needs::get)) {
            throw new UnavailableException(
                    "The job needs more than a whole quota: " + reason.replaceAll("\\.$", "")
                            + ". Make the job smaller, choose another --volume-type or flavor, or have the quota raised.",
                    failure);
        }
        return reason;
    }

    void finish(RunMark run) throws InterruptedException {
        Concurrently.forEach(
                List.<Concurrently.Action>of(() -> removeStrays(run), this::removeEarlierGroups),
                Concurrently.Action::run);
    }

    /**
     * Deletes what the jobs' own clean-up missed: a duplicate resource that appeared late, or one whose deletion
     * failed.
     */
    private void removeStrays(RunMark run) throws InterruptedException {
        RunGroup group = groups.remove(run);
        if (group != null) {
            group.end();
            Inventory inventory = cloud.inventory();
            Set<Marks> kept = inventory.keptJobs();
            // A server that another run is claiming already has that run's marks, but its volumes do not yet.
            Set<String> passedOn = inventory.of(job -> job.isReusable() && !cloud.isOf(run, job)).stream()
                    .flatMap(resource -> resource.marks().stream())
                    .map(Marks::job)
                    .collect(Collectors.toSet());
            Predicate<Marks> strays = job ->
                    cloud.isOf(run, job) && used.contains(job) && !kept.contains(job) && !passedOn.contains(job.job());
            if (!inventory.of(strays).isEmpty()) {
                cloud.tearDown(strays, gone -> {});
            } else if (inventory.hasServerOf(run)) {
                // The group is in use, and there is no need to list the servers again.
                return;
            }
        }
        RunGroup.removeIfUnused(cloud, run);
    }

    private void removeEarlierGroups() throws InterruptedException {
        for (RunMark earlier : List.copyOf(earlierRuns)) {
            RunGroup.removeIfUnused(cloud, earlier);
            earlierRuns.remove(earlier);
        }
    }
}

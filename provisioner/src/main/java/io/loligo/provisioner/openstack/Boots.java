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
import io.loligo.provisioner.waiting.Background;
import io.loligo.provisioner.waiting.Concurrently;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Predicate;

/** Boots machines in their run's security group, and rolls back a boot that fails. */
final class Boots {
    private final Cloud cloud;
    private final BootOptions options;
    private final Pace pace;
    private final Map<RunMark, RunGroup> groups = new ConcurrentHashMap<>();
    private final Set<Marks> used = ConcurrentHashMap.newKeySet();

    /** The run from which each machine was claimed. Its security group may now be empty. */
    private final Queue<RunMark> earlierRuns = new ConcurrentLinkedQueue<>();

    private final ReentrantLock removing = new ReentrantLock();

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

    /**
     * Removes in the background the group of a run from which a machine was claimed, if no other machine is in it. If
     * that fails, {@link #finish} tries again and reports the failure.
     */
    void removeGroupOf(RunMark earlier) {
        earlierRuns.add(earlier);
        Background.start("group-removal", this::removeEarlierGroups);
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
        Concurrently.run(() -> removeStrays(run), this::removeEarlierGroups);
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
            Predicate<Marks> strays = job -> cloud.isOf(run, job)
                    && used.contains(job)
                    && !kept.contains(job)
                    && !inventory.isClaimedByAnotherRun(job);
            if (!inventory.of(strays).isEmpty()) {
                cloud.tearDown(strays, gone -> {});
            } else if (RunGroup.isUsed(cloud, run, inventory.servers())) {
                // The group is in use, and there is no need to list the servers again.
                return;
            }
        }
        RunGroup.removeIfUnused(cloud, run);
    }

    private void removeEarlierGroups() throws InterruptedException {
        removing.lockInterruptibly();
        try {
            List<RunMark> noted = List.copyOf(earlierRuns);
            for (RunMark earlier : Set.copyOf(noted)) {
                RunGroup.removeIfUnused(cloud, earlier);
            }
            noted.forEach(earlierRuns::remove);
        } finally {
            removing.unlock();
        }
    }
}

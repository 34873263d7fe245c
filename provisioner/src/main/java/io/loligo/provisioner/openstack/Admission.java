package io.loligo.provisioner.openstack;

import static java.util.Objects.requireNonNull;

import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.openstack.api.Allowance;
import io.loligo.provisioner.openstack.api.ApiException;
import io.loligo.provisioner.openstack.api.Marks;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.provisioner.waiting.Deadline;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReentrantLock;

/** Lets jobs into the quota whole and in turn. Machines that earlier jobs kept give way, oldest first. */
final class Admission {
    /** How long to wait for quota that no job of ours is about to free. */
    private static final Duration PATIENCE = Duration.ofHours(2);

    private final Cloud cloud;
    private final RunGroups groups;
    /** Held until a job's create requests are in, so that the next job sees them in the cloud's own figures. */
    private final ReentrantLock turn = new ReentrantLock(true);

    private final AtomicInteger admitted = new AtomicInteger();

    Admission(Cloud cloud, RunGroups groups) {
        this.cloud = cloud;
        this.groups = groups;
    }

    Map<Allowance.Of, Allowance> quota() throws InterruptedException {
        Map<Allowance.Of, Allowance> quota = new EnumMap<>(cloud.nova.quota());
        quota.putAll(cloud.cinder.quota());
        return quota;
    }

    /** Runs {@code create} once there is room, and again if the cloud disagrees. Returns what to call when the job ends. */
    Runnable admit(Blueprint blueprint, Provisioner.Progress progress, Concurrently.Action create)
            throws InterruptedException {
        turn.lockInterruptibly();
        try {
            Deadline deadline = Deadline.after(PATIENCE);
            String said = "";
            while (true) {
                Optional<String> lack = tryToCreate(blueprint, progress, create);
                if (lack.isEmpty()) {
                    admitted.incrementAndGet();
                    return admitted::decrementAndGet;
                }
                if (!lack.get().equals(said)) {
                    said = lack.get();
                    progress.waiting(said);
                }
                if (!deadline.pause()) {
                    if (admitted.get() == 0) {
                        throw new UnavailableException("Gave up after waiting " + deadline + " for " + said
                                + ". Free some, or have it raised.");
                    }
                    deadline = Deadline.after(PATIENCE);
                }
            }
        } finally {
            turn.unlock();
        }
    }

    /** Returns what is lacking, if anything. */
    private Optional<String> tryToCreate(Blueprint blueprint, Provisioner.Progress progress, Concurrently.Action create)
            throws InterruptedException {
        Map<Allowance.Of, Allowance> quota = quota();
        List<Allowance.Of> lacking = quota.keySet().stream()
                .filter(of ->
                        blueprint.needs(of) > requireNonNull(quota.get(of)).free())
                .toList();
        if (!lacking.isEmpty()) {
            Allowance.Of first = lacking.get(0);
            String lack = "quota: " + blueprint.needs(first) + " " + first.unit() + ", with "
                    + requireNonNull(quota.get(first)).free() + " free";
            KeptMachines kept = KeptMachines.of(cloud);
            if (lacking.stream()
                    .allMatch(of ->
                            blueprint.needs(of) <= requireNonNull(quota.get(of)).free() + kept.holding(of))) {
                evict(kept.oldestHolding(first), progress);
            }
            return Optional.of(lack);
        }
        try {
            create.run();
            return Optional.empty();
        } catch (ApiException e) {
            if (!e.isOverQuota()) {
                throw e;
            }
            evict(KeptMachines.of(cloud).oldestHolding(Allowance.Of.INSTANCES), progress);
            return Optional.of("quota: " + e.reason());
        }
    }

    private void evict(Optional<Marks> job, Provisioner.Progress progress) throws InterruptedException {
        if (job.isPresent()) {
            List<String> gone = new ArrayList<>();
            new Sweep(cloud, job.get()::equals, resource -> gone.add(resource.id())).run();
            progress.evicted(
                    gone,
                    "The kept machines of job " + job.get().job() + " of "
                            + job.get().run() + " gave way: their quota is needed.");
            groups.removeIfUnused(job.get().run());
        }
    }
}

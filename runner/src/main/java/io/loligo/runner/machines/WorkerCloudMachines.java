package io.loligo.runner.machines;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.provisioner.Availability;
import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.RunMark;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.remote.Access;
import io.loligo.runner.store.WorkerClouds;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Provides cloud machines for a worker. The worker logs in when its first cloud job arrives, and checks each kind of
 * job on first sight. Workers do not coordinate quota: each asks the cloud what is free.
 */
public final class WorkerCloudMachines implements MachineSource {
    /**
     * The pause between clean-ups after lost workers. Without it, a worker that has no credentials, or those of another
     * project, would keep logging in for nothing.
     */
    private static final Duration RECLAIM_PAUSE = Duration.ofSeconds(30);

    /** How long a lost worker's servers may still appear. This is longer than a cloud request is retried for. */
    private static final Duration LATE_BOOTS = Duration.ofMinutes(5);

    private final Concurrently.Call<CloudMachines> login;
    private final WorkerClouds uses;
    private final String worker;
    private final InstantSource clock;
    private final Map<RunMark, RunUse> runs = new HashMap<>();
    private final Set<WorkerClouds.Use> recordedUses = new HashSet<>();
    /** Shared by all logins, since the outage that makes a release fail also causes a new login. */
    private final PendingReleases pending = new PendingReleases();

    private Optional<CloudMachines> current = Optional.empty();
    private volatile Optional<CloudMachines> latest = Optional.empty();
    private Instant nextReclaim = Instant.MIN;
    private final Map<WorkerClouds.Use, Instant> nextCleanUps = new HashMap<>();

    /** The logins that have made resources for a run, and the kinds of job for which the cloud is ready. */
    private record RunUse(Set<CloudMachines> logins, Set<Object> preparedKinds) {}

    public WorkerCloudMachines(
            Concurrently.Call<CloudMachines> login, WorkerClouds uses, String worker, InstantSource clock) {
        this.login = login;
        this.uses = uses;
        this.worker = worker;
        this.clock = clock;
    }

    @Override
    public Availability reserve(JobNeeds job, boolean mayEvict, Provisioner.Notices notices)
            throws InterruptedException {
        CloudMachines cloud = cloud();
        MachineRequest request = job.request();
        try {
            RunUse run = runs.computeIfAbsent(request.run(), any -> new RunUse(new LinkedHashSet<>(), new HashSet<>()));
            if (!run.logins.contains(cloud)) {
                WorkerClouds.Use use =
                        new WorkerClouds.Use(worker, cloud.provisioner().project());
                uses.add(use);
                recordedUses.add(use);
                run.logins.add(cloud);
            }
            if (!request.nodes().isEmpty() && !run.preparedKinds.contains(request.kind())) {
                cloud.provisioner().check(List.of(request));
                cloud.provisioner().prepare(List.of(request), notices);
                run.preparedKinds.add(request.kind());
            }
            return cloud.reserve(job, mayEvict, notices);
        } catch (UnavailableException e) {
            // Log in again next time, since someone may have renewed the credentials.
            current = Optional.empty();
            throw e;
        }
    }

    /**
     * Logs in if needed. Bad credentials count as an outage, so that the job which happens to be first is not blamed.
     */
    private CloudMachines cloud() throws InterruptedException {
        try {
            if (current.isEmpty()) {
                CloudMachines fresh = login.get();
                current = Optional.of(
                        new CloudMachines(fresh.provisioner(), fresh.access(), fresh.keep(), fresh.reuse(), pending));
                latest = current;
            }
            return current.get();
        } catch (InputException e) {
            throw new UnavailableException(Words.cause(e), e);
        }
    }

    @Override
    public double share(JobNeeds job) throws InterruptedException {
        return cloud().share(job);
    }

    @Override
    public boolean hasMachinesFor(JobNeeds job) throws InterruptedException {
        return current.isPresent() && current.get().hasMachinesFor(job);
    }

    @Override
    public void finish(RunMark mark, Provisioner.Notices notices) throws InterruptedException {
        RunUse run = runs.get(mark);
        if (run != null) {
            for (CloudMachines each : run.logins) {
                each.finish(mark, notices);
            }
            runs.remove(mark);

            if (runs.isEmpty()) {
                recordedUses.forEach(uses::remove);
                recordedUses.clear();
            }
        }
    }

    @Override
    public void reclaim(Provisioner.Notices notices) throws InterruptedException {
        for (CloudMachines each : Stream.concat(
                        runs.values().stream().flatMap(run -> run.logins.stream()), latest.stream())
                .distinct()
                .toList()) {
            each.reclaim(notices);
        }
        List<WorkerClouds.Use> lost = clock.instant().isBefore(nextReclaim) ? List.of() : uses.ofLostWorkers();
        nextCleanUps.values().removeIf(clock.instant()::isAfter);
        if (nextCleanUps.keySet().containsAll(lost)) {
            return;
        }
        Provisioner provisioner;
        try {
            provisioner = cloud().provisioner();
        } catch (UnavailableException e) {
            nextReclaim = clock.instant().plus(RECLAIM_PAUSE);
            throw e;
        }
        for (WorkerClouds.Use use : lost) {
            if (!nextCleanUps.containsKey(use)
                    && (use.project().isEmpty() || use.project().equals(provisioner.project()))) {
                provisioner.removeLeftoversOf(use.worker(), notices);
                uses.noteCleaned(use, LATE_BOOTS);
                nextCleanUps.put(use, clock.instant().plus(RECLAIM_PAUSE));
            }
        }
    }

    @Override
    public Access access() {
        return latest.orElseThrow().access();
    }

    @Override
    public KeepPolicy keepPolicy(JobNeeds job) {
        return latest.orElseThrow().keep();
    }
}

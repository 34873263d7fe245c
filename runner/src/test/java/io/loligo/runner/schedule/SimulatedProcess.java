package io.loligo.runner.schedule;

import io.loligo.facets.job.Requirements;
import io.loligo.provisioner.RunMark;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.Verdict;
import io.loligo.runner.job.EventProgress;
import io.loligo.runner.machines.CloudMachines;
import io.loligo.runner.machines.Keep;
import io.loligo.runner.machines.LabMachines;
import io.loligo.runner.machines.MachineReuse;
import io.loligo.runner.machines.MachineSource;
import io.loligo.runner.machines.ProcessLease;
import io.loligo.runner.machines.Reuse;
import io.loligo.runner.machines.WorkerCloudMachines;
import io.loligo.runner.store.ProcessLeases;
import io.loligo.runner.store.Store;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** One Loligo process: the real scheduler on simulated threads, with its own way to the store and the cloud. */
final class SimulatedProcess {
    static final Duration LEASE = Duration.ofSeconds(40);

    private static final int POLL = 15;
    private static final Path ARCHIVE = Path.of("/archive");

    final MemoryArchive archive;

    private final World world;
    private final int slot;
    private final List<Timeline.Activity> threads = new ArrayList<>();
    private final EventRecorder recorder;
    private final Store store;
    private final Recovery recovery;
    private final String id;
    private Scheduler scheduler;
    private boolean alive = true;
    private boolean started;
    private boolean inStore;
    private boolean leaseLost;
    private boolean recordedAll;
    private Instant heldUntil = Instant.MAX;

    /** Unwinds whatever the dead process was doing. Each later call of that process throws it again. */
    static final class Killed extends Error {
        Killed() {
            super(null, null, false, false);
        }
    }

    /** {@code slot} is the worker's number, or 0 for a run. Two slots share each host. */
    SimulatedProcess(World world, int slot, String id) {
        this.world = world;
        this.slot = slot;
        this.id = id;
        this.archive = world.archive(slot);
        this.recorder = new EventRecorder(trouble -> world.check(false, trouble));
        this.store = world.database.connect(World.host(slot), this::callStore);
        this.recovery = new Recovery(store, archive, note -> {});
    }

    void startWorker() {
        world.observer.leases().register(new ProcessLeases.Holder(id, id, List.of(), world.scenario.maxJobs(), LEASE));
        heldUntil = world.timeline.clock.instant().plus(LEASE);
        ProcessLease lease = new ProcessLease() {
            @Override
            public String id() {
                return id;
            }

            @Override
            public boolean isLost() {
                if (world.timeline.clock.instant().isAfter(heldUntil)) {
                    renew();
                }
                return leaseLost;
            }
        };
        MachineSource lab =
                new LabMachines(store.hosts(), new SimulatedHosts(world, this, store.hosts()), lease, 0, true);
        CloudMachines login = cloud();
        MachineSource cloud = new WorkerCloudMachines(() -> login, store.workerClouds(), id, world.timeline.clock);
        QueuedJobs.Settings settings = new QueuedJobs.Settings(
                id,
                List.of(),
                true,
                ARCHIVE,
                demand -> demand.isForCloud() ? cloud : lab,
                Requirements.BUILT_IN,
                world::plan);
        List<MachineSource> sources = Stream.of(lab, cloud)
                .filter(source -> world.scenario.jobs().stream().anyMatch(job -> job.inLab() == (source == lab)))
                .toList();
        start(
                Policy.ofWorker(world.scenario.maxJobs(), Concurrently.FOR_EVER),
                new QueuedJobs(settings, store, recorder, archive, (run, job, event) -> {}),
                sources,
                lease);
        addThread(() -> true, () -> {
            renew();
            return (int) LEASE.toSeconds() / 3;
        });
    }

    /** As {@code --resume} does, if the run has been started before. */
    void startRun(RunMark mark, List<ListedJobs.Entry> jobs) throws InterruptedException {
        CloudMachines cloud = cloud();
        cloud.removeLeftovers(mark, new EventProgress(event -> {}));
        ListedJobs.Settings settings = new ListedJobs.Settings(
                mark,
                "ann",
                World::directory,
                world.scenario.retries(),
                !world.scenario.reuses() && world.scenario.keep().keeps(new Verdict.Passed(), true, false));
        start(
                Policy.ofRun(world.scenario.maxJobs(), world.timeline.random.nextInt(2), false),
                new ListedJobs(settings, jobs, store, recorder, archive, world, (run, job, event) -> {}),
                List.of(cloud),
                ProcessLease.NONE);
    }

    private CloudMachines cloud() {
        CloudMachines fresh = new CloudMachines(world.cloud.as(this), null, world.scenario.keep());
        SimulatedReuse servers = (SimulatedReuse) fresh.provisioner().reusable("");
        Reuse settings = new Reuse(
                Duration.ofSeconds(60),
                world.scenario.keep() == Keep.NONE ? Reuse.Afterwards.DELETE : Reuse.Afterwards.OFFER_FOR_IDLE_TIME,
                Map.of());
        return world.scenario.reuses() ? fresh.reusing(new MachineReuse(servers, servers, settings, servers)) : fresh;
    }

    private void start(Policy policy, JobSource jobs, List<MachineSource> sources, ProcessLease lease) {
        scheduler = new Scheduler(
                policy, jobs, sources, job -> new SimulatedJob(world, this, job), lease, world.timeline.clock, world);
        BooleanSupplier storeIsFree = () -> !inStore;
        List<Timeline.Activity> watchers = new ArrayList<>();
        for (MachinePool pool : scheduler.pools()) {
            watchers.add(addThread(
                    jobs.isShared() ? storeIsFree : () -> true,
                    () -> pool.admit().isZero() ? 0 : POLL));
        }
        watchers.add(addThread(storeIsFree, () -> tolerant(this::exitIfDone)));
        scheduler.onChange(() -> watchers.forEach(Timeline.Activity::wake));
        addThread(
                storeIsFree,
                () -> tolerant(() -> {
                    scheduler.supervise();
                    if (jobs.isShared()) {
                        recovery.recoverJobsOfLostWorkers();
                    }
                    return POLL;
                }));
        recorder.onWork(addThread(storeIsFree, () -> tolerant(() -> recorder.writeNext() ? 0 : Scenario.CALM))::wake);
        started = true;
    }

    private static int tolerant(Timeline.Step step) throws InterruptedException {
        try {
            return step.run();
        } catch (UnavailableException e) {
            return POLL;
        }
    }

    private int exitIfDone() throws InterruptedException {
        if (!scheduler.isDone()) {
            return POLL;
        }
        List.copyOf(threads).forEach(Timeline.Activity::end);
        try {
            scheduler.close();
            while (recorder.writeNext()) {
                requireAlive();
            }
            recordedAll = true;
            store.leases().retire(id, archive);
        } finally {
            die();
        }
        return Timeline.DONE;
    }

    Timeline.Activity addThread(BooleanSupplier mayRun, Timeline.Step step) {
        Timeline.Activity thread = world.timeline.add(
                0, () -> !world.strikes(Scenario.Trouble.PROCESS_PAUSED, slot) && mayRun.getAsBoolean(), () -> {
                    requireAlive();
                    return step.run();
                });
        threads.add(thread);
        return thread;
    }

    private void renew() {
        if (!world.has(Scenario.Trouble.STORE_AWAY)
                && !world.has(Scenario.Trouble.STORE_FULL)
                && !world.strikes(Scenario.Trouble.STORE_CUT_OFF, slot)) {
            leaseLost |= !world.observer.leases().renew(id);
            heldUntil = world.timeline.clock.instant().plus(LEASE);
        }
    }

    /** The truth, which the process itself may not know yet. */
    boolean holdsItsJobs() {
        return alive
                && (slot == 0
                        || world.observer.leases().all().stream()
                                .anyMatch(seen -> seen.holder().id().equals(id)));
    }

    /** The process has one connection, for which its other threads wait. */
    boolean isInStore() {
        return inStore;
    }

    void interrupt() {
        if (started && alive) {
            scheduler.stop("interrupted");
        }
    }

    void die() {
        if (alive) {
            alive = false;
            threads.forEach(Timeline.Activity::end);
            world.ended(this, slot, recordedAll);
        }
    }

    void requireAlive() {
        if (!alive) {
            throw new Killed();
        }
    }

    private void callStore(boolean writes) throws SQLException {
        if (started) {
            inStore = true;
            try {
                maybeCrashOrStall();
            } finally {
                inStore = false;
            }
            if (world.has(Scenario.Trouble.STORE_AWAY)
                    || world.strikes(Scenario.Trouble.STORE_CUT_OFF, slot)
                    || (writes && world.has(Scenario.Trouble.STORE_FULL))) {
                throw new SQLException("the store is away or full");
            }
        }
    }

    void callCloud() {
        if (started) {
            maybeCrashOrStall();
            if (world.has(Scenario.Trouble.CLOUD_AWAY)) {
                throw new UnavailableException("The cloud does not answer.");
            }
        }
    }

    private void maybeCrashOrStall() {
        requireAlive();
        Timeline timeline = world.timeline;
        if (timeline.second() < Scenario.CALM / 4 && timeline.random.nextDouble() < world.scenario.crashRate()) {
            if (timeline.random.nextInt(3) == 0) {
                die();
            } else {
                timeline.runUntil(timeline.second() + timeline.random.nextInt(60));
            }
            requireAlive();
        }
    }
}

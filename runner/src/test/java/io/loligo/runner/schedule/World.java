package io.loligo.runner.schedule;

import io.loligo.facets.job.Job;
import io.loligo.facets.job.Requirements;
import io.loligo.provisioner.OperatingSystem;
import io.loligo.provisioner.RunMark;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.system.ProcessMark;
import io.loligo.runner.app.KillJobs;
import io.loligo.runner.plan.PlannedJob;
import io.loligo.runner.store.Host;
import io.loligo.runner.store.JobQueue;
import io.loligo.runner.store.MemoryDatabase;
import io.loligo.runner.store.NewRun;
import io.loligo.runner.store.RunInfo;
import io.loligo.runner.store.RunPlacement;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredJob;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One simulated history: the processes, the store, the machines and the faults, and what has been seen to happen. */
final class World implements SchedulerListener, AutoCloseable {
    static final String RUN = "nightly";
    static final String REAL_FAILURE = "status 42";

    /** Far more than any history needs once its faults are over. */
    private static final int END_OF_TIME = 20_000;

    final Scenario scenario;
    final Timeline timeline;
    final MemoryDatabase database;
    /** A connection that never fails. */
    final Store observer;

    final SimulatedCloud cloud = new SimulatedCloud(this);
    final Set<Integer> finishedWork = new HashSet<>();
    final Set<Integer> passed = new HashSet<>();
    final List<Integer> startOrder = new ArrayList<>();
    final List<String> violations = new ArrayList<>();
    /** The jobs whose failure was seen, and has to be their verdict. */
    final Set<Integer> failed = new HashSet<>();

    private final Map<Integer, SimulatedProcess> failedOnlyInMemory = new HashMap<>();
    private final Map<String, MemoryArchive> archives = new HashMap<>();
    private final Map<Integer, SimulatedProcess> processes = new HashMap<>();
    private final Map<String, SimulatedJob> hostUsers = new HashMap<>();
    private final Map<String, Long> hostFences = new HashMap<>();
    private final Set<SimulatedJob> working = new HashSet<>();
    private final Map<Integer, Integer> specByJobId = new HashMap<>();
    private int processCount;

    World(Scenario scenario) throws SQLException {
        this.scenario = scenario;
        this.timeline = new Timeline(scenario.seed());
        this.database = new MemoryDatabase(timeline.clock);
        this.observer = database.connect("", writes -> {});
    }

    void play() {
        // Two runs of the same name from other hosts, one of them from before runs had ids.
        Stream.of("other", "").forEach(id -> cloud.servers.add(new SimulatedCloud.Server(RunMark.of(RUN, id), null)));
        if (scenario.workers() == 0) {
            beginRun();
        } else {
            beginQueue();
        }
        scenario.faults().forEach(fault -> timeline.at(fault.from(), () -> injectFault(fault)));
        timeline.runUntil(END_OF_TIME);
        check(timeline.isIdle(), "a job waits for ever: " + observer.jobs().of(RUN));
        // Each host's next command does this.
        timeline.clock.advanceTo(timeline.clock.instant().plusSeconds(Scenario.CALM));
        archives.forEach((host, archive) ->
                database.connect(host, writes -> {}).lostAttempts().check(archive));
    }

    private void beginQueue() {
        for (int host = 0; host < scenario.capacity(); host++) {
            observer.hosts()
                    .save(new Host(
                            "h" + host,
                            "",
                            Optional.empty(),
                            new Host.Traits("small", "", "", "", List.of()),
                            true,
                            "",
                            Optional.empty(),
                            Optional.empty()));
        }
        IntStream.rangeClosed(1, scenario.jobs().size()).forEach(number -> {
            Scenario.JobSpec spec = scenario.jobs().get(number - 1);
            Runnable queue = () -> specByJobId.put(
                    observer.queue()
                            .add(
                                    RUN,
                                    new RunInfo("", "", "ann"),
                                    List.of(new JobQueue.Entry(
                                            scenario.job(number),
                                            "tube",
                                            spec.priority(),
                                            Duration.ofDays(9),
                                            scenario.retries(),
                                            ""))),
                    number);
            if (spec.arrival() == 0) {
                queue.run();
            } else {
                timeline.at(spec.arrival(), queue);
            }
        });
        IntStream.rangeClosed(1, scenario.workers()).forEach(this::startWorker);
    }

    private void startWorker(int slot) {
        SimulatedProcess worker = new SimulatedProcess(this, slot, "worker" + ++processCount);
        processes.put(slot, worker);
        worker.startWorker();
    }

    private void beginRun() {
        List<Integer> ids =
                IntStream.rangeClosed(1, scenario.jobs().size()).boxed().toList();
        ids.forEach(id -> specByJobId.put(id, id));
        observer.journal()
                .begin(new NewRun(
                        RUN,
                        "own",
                        new RunInfo("", "", "ann"),
                        directory(1).getParent(),
                        RunPlacement.NONE,
                        ids.stream().map(scenario::job).toList()));
        startRun(observer.jobs().of(RUN), 0);
    }

    private void startRun(List<StoredJob> jobs, int earlierAttempts) {
        SimulatedProcess run = new SimulatedProcess(this, 0, "run" + ++processCount);
        processes.put(0, run);
        try {
            run.startRun(
                    observer.runs().mark(RUN),
                    jobs.stream()
                            .map(job -> new ListedJobs.Entry(
                                    planned(scenario.job(job.id())).withId(job.id()), job.attempt() + earlierAttempts))
                            .toList());
        } catch (InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    /** However a process has ended, someone starts another for as long as there is work. */
    void ended(SimulatedProcess process, int slot, boolean recordedAll) {
        working.removeIf(job -> job.process == process);
        failedOnlyInMemory.forEach((job, owner) -> {
            if (owner == process && recordedAll) {
                failed.add(job);
            }
        });
        timeline.at(
                timeline.second() + 1 + timeline.random.nextInt(30),
                slot == 0 ? this::resume : () -> replaceWorker(slot));
    }

    private void resume() {
        new Recovery(observer, archive(0), note -> {}).endAbandonedRun(RUN, ProcessMark.OWN);
        List<StoredJob> unfinished = observer.jobs().unfinished(RUN);
        if (!unfinished.isEmpty()) {
            observer.journal().reopen(observer.runs().find(RUN));
            startRun(unfinished, 1);
        }
    }

    private void replaceWorker(int slot) {
        if (specByJobId.size() < scenario.jobs().size()
                || observer.queue().hasWork(List.of())
                || (slot == 1
                        && (!observer.leases().all().isEmpty()
                                || !observer.workerClouds().ofLostWorkers().isEmpty()
                                || observer.hosts().all().stream().anyMatch(Host::servesAJob)))) {
            startWorker(slot);
        }
    }

    private void injectFault(Scenario.Fault fault) {
        SimulatedProcess process = processes.get(slotOf(fault));
        int job = 1 + fault.target() % scenario.jobs().size();
        if (fault.trouble() == Scenario.Trouble.PROCESS_KILLED) {
            process.die();
        } else if (fault.trouble() == Scenario.Trouble.PROCESS_INTERRUPTED) {
            process.interrupt();
        } else if (fault.trouble() == Scenario.Trouble.JOB_KILLED && specByJobId.containsKey(job)) {
            new KillJobs(observer).run(new KillJobs.Request(observer.runs().find(RUN), List.of(job), false, "bob"));
        }
    }

    private int slotOf(Scenario.Fault fault) {
        return scenario.workers() == 0 ? 0 : 1 + fault.target() % scenario.workers();
    }

    boolean has(Scenario.Trouble trouble) {
        return isInEffect(trouble, any -> true);
    }

    boolean strikes(Scenario.Trouble trouble, int slot) {
        return isInEffect(trouble, fault -> slotOf(fault) == slot);
    }

    private boolean isInEffect(Scenario.Trouble trouble, Predicate<Scenario.Fault> which) {
        for (Scenario.Fault fault : scenario.faults()) {
            if (fault.trouble() == trouble
                    && fault.from() <= timeline.second()
                    && timeline.second() < fault.until()
                    && which.test(fault)) {
                return true;
            }
        }
        return false;
    }

    static String host(int slot) {
        return slot == 0 ? "" : "host" + slot % 2;
    }

    static Path directory(int job) {
        return Path.of("/archive", RUN, Integer.toString(job));
    }

    MemoryArchive archive(int slot) {
        return archives.computeIfAbsent(
                host(slot),
                host -> new MemoryArchive(() -> isInEffect(
                        Scenario.Trouble.ARCHIVE_FULL,
                        fault -> host(slotOf(fault)).equals(host))));
    }

    Scenario.JobSpec spec(int jobId) {
        return scenario.jobs().get(specByJobId.get(jobId) - 1);
    }

    PlannedJob plan(Job job) {
        int number = Integer.parseInt(job.description().substring("job ".length()));
        if (scenario.jobs().get(number - 1).behaviour() == Scenario.Behaviour.CANNOT_BE_PLANNED) {
            throw number % 2 == 0
                    ? new UnavailableException("Its repository has gone.")
                    : new IllegalStateException("A jar's fault");
        }
        return planned(job);
    }

    private static PlannedJob planned(Job job) {
        return new PlannedJob(
                1,
                job,
                job.roles(),
                Collections.nCopies(job.roles().size(), Requirements.BUILT_IN),
                OperatingSystem.of(job.config()),
                List.of(),
                null);
    }

    /** As on a real host, a job whose lock has been taken over is refused. */
    void use(Host host, SimulatedJob job) {
        if (host.fence() < hostFences.getOrDefault(host.name(), 0L)) {
            job.loseMachines();
        } else {
            check(hostUsers.put(host.name(), job) == null, host.name() + " serves two jobs at once");
        }
    }

    void clean(Host host) {
        if (host.fence() >= hostFences.getOrDefault(host.name(), 0L)) {
            hostFences.put(host.name(), host.fence() + 1);
            Optional.ofNullable(hostUsers.remove(host.name())).ifPresent(SimulatedJob::loseMachines);
        }
    }

    void started(SimulatedJob job) {
        startOrder.add(specByJobId.get(job.id));
        check(
                working.stream()
                        .noneMatch(other ->
                                other.id == job.id && other.process.holdsItsJobs() && job.process.holdsItsJobs()),
                "job " + job.id + " runs twice at once");
        working.add(job);
        check(
                working.stream().filter(other -> other.process == job.process).count() <= scenario.maxJobs(),
                "too many jobs run at once");
    }

    void stopped(SimulatedJob job) {
        working.remove(job);
    }

    /** A failure that is not in the archive counts once its process has recorded all its events. Until then a crash may lose it. */
    void sawFailure(SimulatedJob job, boolean inArchive) {
        if (inArchive) {
            failed.add(job.id);
        } else {
            failedOnlyInMemory.put(job.id, job.process);
        }
    }

    void check(boolean holds, String violation) {
        if (!holds) {
            violations.add("At second " + timeline.second() + ", " + violation);
        }
    }

    @Override
    public void note(String text) {}

    @Override
    public void trouble(String text) {}

    @Override
    public void close() throws SQLException {
        database.close();
    }
}

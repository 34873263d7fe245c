package io.loligo.runner.schedule;

import static java.util.Objects.requireNonNull;

import io.loligo.facets.InputException;
import io.loligo.facets.job.Job;
import io.loligo.facets.job.Requirements;
import io.loligo.facets.job.Sizing;
import io.loligo.facets.yaml.Mapping;
import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.OperatingSystem;
import io.loligo.provisioner.RunMark;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.AttemptId;
import io.loligo.runner.Event;
import io.loligo.runner.Verdict;
import io.loligo.runner.archive.JobDirectories;
import io.loligo.runner.machines.JobNeeds;
import io.loligo.runner.machines.MachineSource;
import io.loligo.runner.plan.PlannedJob;
import io.loligo.runner.store.Claims;
import io.loligo.runner.store.Demand;
import io.loligo.runner.store.ProcessLeases;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredJob;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.slf4j.LoggerFactory;

/** The jobs of the shared queue, as one worker takes them. Each write checks that the job is still this worker's. */
public final class QueuedJobs implements JobSource {
    private final Settings settings;
    private final Store store;
    private final EventRecorder recorder;
    private final JobDirectories directories;
    private final StoredEvents listeners;
    private final Map<Candidate.Key, Waiting> known = new ConcurrentHashMap<>();
    private final Map<AttemptId, Claims.Claim> claims = new ConcurrentHashMap<>();

    /**
     * How the worker takes jobs.
     *
     * @param worker the id of the worker's lease
     * @param tubes the tubes to take jobs from; empty means all
     * @param machines chooses the machine source for a job's demand
     * @param sizing the site's minimum machine size
     * @param planner checks one job on this host
     */
    public record Settings(
            String worker,
            List<String> tubes,
            boolean exitsWhenEmpty,
            Path archive,
            Function<Demand, MachineSource> machines,
            Requirements sizing,
            Concurrently.Work<Job, PlannedJob> planner) {}

    private record Waiting(Claims.QueueHead head, MachineSource machines, Candidate candidate) {}

    public QueuedJobs(
            Settings settings,
            Store store,
            EventRecorder recorder,
            JobDirectories directories,
            StoredEvents listeners) {
        this.settings = settings;
        this.store = store;
        this.recorder = recorder;
        this.directories = directories;
        this.listeners = listeners;
    }

    @Override
    public List<Candidate> waiting(MachineSource machines) {
        List<Waiting> found = new ArrayList<>();
        for (Claims.QueueHead head : store.claims().heads(settings.tubes)) {
            Waiting seen = known.get(new Candidate.Key(head.run(), head.job()));
            MachineSource source = seen != null ? seen.machines : settings.machines.apply(head.demand());
            if (source.equals(machines)) {
                found.add(seen != null ? seen : new Waiting(head, source, candidate(head)));
            }
        }
        known.values().removeIf(each -> each.machines.equals(machines));
        found.forEach(each -> known.put(each.candidate.key(), each));
        return found.stream().map(Waiting::candidate).toList();
    }

    /**
     * Reads a queued job's needs. If its config is invalid, the job asks for no machines and fails when it is planned.
     */
    private Candidate candidate(Claims.QueueHead head) {
        StoredJob stored = store.jobs().get(head.run(), head.job()).orElseThrow();
        RunMark run = store.runs().mark(head.run()).onWorker(settings.worker);
        String owner = store.runs().owner(head.run());
        BiFunction<List<Requirements>, Mapping, JobNeeds> needs = (nodes, config) -> new JobNeeds(
                new MachineRequest(run, head.job(), stored.attempt(), nodes, OperatingSystem.of(config)),
                config,
                owner,
                Claims.directory(head, settings.archive));
        try {
            Job job = store.jobs().asPlanned(stored);
            Sizing sizing = Sizing.of(job.config(), settings.sizing);
            return new Candidate(
                    needs.apply(job.roles().stream().map(sizing::of).toList(), job.config()),
                    head.priority(),
                    false,
                    () -> settings.planner.apply(job).withId(head.job()));
        } catch (InputException e) {
            return new Candidate(needs.apply(List.of(), Mapping.EMPTY), head.priority(), false, () -> {
                throw e;
            });
        }
    }

    @Override
    public Optional<Attempt> claim(Candidate job) {
        String run = job.key().run();
        int jobCount = store.jobs().count(run);
        return Optional.ofNullable(known.remove(job.key()))
                .flatMap(waiting -> store.claims().claim(settings.worker, waiting.head, settings.archive))
                .map(claim -> {
                    StoredJob stored = claim.job();
                    AttemptId id =
                            new AttemptId(run, job.needs().request().run().id(), stored.id(), stored.attempt());
                    claims.put(id, claim);
                    quietly(() -> directories.writeJobCount(settings.archive.resolve(run), jobCount));
                    return new Attempt(
                            job,
                            id,
                            stored.description(),
                            stored.earlier(),
                            claim.retries() - stored.earlier().size(),
                            false);
                });
    }

    /** Ignores a failed write, since the job itself will report an archive that cannot be written. */
    private static void quietly(Runnable write) {
        try {
            write.run();
        } catch (UnavailableException | InputException e) {
            LoggerFactory.getLogger(QueuedJobs.class).debug("Not written: {}", e.getMessage());
        }
    }

    @Override
    public void recordWaiting(Candidate job, Event event) {
        Waiting waiting = known.get(job.key());
        if (event instanceof Event.Entered entered && waiting != null) {
            recorder.submit(() -> store.claims().waitFor(waiting.head, entered.detail()));
        } else if (event instanceof Event.Destroyed || event instanceof Event.Idle) {
            recordMachines(event);
        }
    }

    @Override
    public boolean isReleased(Candidate.Key job) {
        return store.pauses().isReleased(job.run(), job.job());
    }

    @Override
    public void recordMachines(Event event) {
        recorder.submit(() -> store.machines().record(event));
    }

    /**
     * Records an event. {@link #finish} records a retry, and tells followers of the close only after the last attempt.
     */
    @Override
    public void record(Attempt attempt, Event event) {
        if (event instanceof Event.Retried) {
            return;
        }
        Claims.Claim claim = requireNonNull(claims.get(attempt.id()));
        Instant at = Instant.now();
        recorder.submit(event, () -> {
            try {
                store.claims().record(claim, event, at);
                if (!(event instanceof Event.Closed)) {
                    listeners.on(attempt.id().run(), attempt.id().job(), event);
                }
            } catch (ProcessLeases.Lost e) {
                if (event instanceof Event.FailureSeen seen) {
                    store.lostAttempts().recordFailure(attempt.id(), seen.failure(), seen.at());
                }
            }
        });
    }

    @Override
    public void finish(Attempt attempt, Verdict verdict, Optional<Retry> retry) {
        Claims.Claim claim = requireNonNull(claims.remove(attempt.id()));
        recorder.submit(() -> {
            try {
                if (retry.isPresent()) {
                    store.claims()
                            .requeue(claim, retry.get().reason(), retry.get().counts());
                } else {
                    store.claims().release(claim);
                    listeners.on(attempt.id().run(), attempt.id().job(), new Event.Closed());
                }
            } catch (ProcessLeases.Lost e) {
                // The process that ended the lease has already requeued or ended the job.
            }
        });
    }

    @Override
    public List<Kill> kills(Set<String> runs) {
        return runs.stream()
                .sorted()
                .flatMap(run -> Kill.in(store, run).stream())
                .toList();
    }

    /** Does nothing, since the kill request has already removed the waiting jobs from the queue. */
    @Override
    public boolean withdraw(Kill request) {
        return false;
    }

    @Override
    public boolean isExhausted() {
        return settings.exitsWhenEmpty && !store.queue().hasWork(settings.tubes);
    }

    @Override
    public boolean isShared() {
        return true;
    }

    /** Does nothing, since waiting jobs stay in the queue for other workers. */
    @Override
    public void close(String reason) {}
}

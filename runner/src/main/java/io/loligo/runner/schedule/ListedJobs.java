package io.loligo.runner.schedule;

import io.loligo.facets.Words;
import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.RunMark;
import io.loligo.provisioner.UnavailableException;
import io.loligo.runner.AttemptId;
import io.loligo.runner.Event;
import io.loligo.runner.Verdict;
import io.loligo.runner.archive.JobDirectories;
import io.loligo.runner.machines.JobNeeds;
import io.loligo.runner.machines.MachineSource;
import io.loligo.runner.plan.PlannedJob;
import io.loligo.runner.store.Store;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The jobs of one run, all known from the start. They wait in memory, so the run continues during a store outage. */
public final class ListedJobs implements JobSource {
    private final Settings settings;
    private final Store store;
    private final EventRecorder recorder;
    private final JobDirectories directories;
    private final SchedulerListener listener;
    private final StoredEvents listeners;
    private final int lastJob;
    private final Map<Object, Deque<Attempt>> byKind = new LinkedHashMap<>();
    private int waiting;
    private boolean allStarted = true;

    /**
     * What the run's jobs share.
     *
     * @param directories gives each job's directory by its id
     * @param retries how often a job that the infrastructure broke is tried again
     * @param keepsLastJob whether the machines of the last job stay, even if it passes
     */
    public record Settings(
            RunMark run, String owner, IntFunction<Path> directories, int retries, boolean keepsLastJob) {}

    /** A job, and the number of its next attempt. That is 1 unless the run is being resumed. */
    public record Entry(PlannedJob job, int attempt) {}

    public ListedJobs(
            Settings settings,
            List<Entry> jobs,
            Store store,
            EventRecorder recorder,
            JobDirectories directories,
            SchedulerListener listener,
            StoredEvents listeners) {
        this.settings = settings;
        this.store = store;
        this.recorder = recorder;
        this.directories = directories;
        this.listener = new GuardedListener(listener);
        this.listeners = listeners;
        this.lastJob = jobs.stream().mapToInt(entry -> entry.job.id()).max().orElse(0);
        jobs.forEach(this::add);
    }

    synchronized void add(Entry entry) {
        Attempt first = attempt(candidate(entry), entry.job.job().description(), List.of(), settings.retries);
        kindOf(first.job()).addLast(first);
        waiting++;
    }

    Candidate candidate(Entry entry) {
        PlannedJob job = entry.job;
        JobNeeds needs = new JobNeeds(
                job.request(settings.run, entry.attempt),
                job.job().config(),
                settings.owner,
                settings.directories.apply(job.id()));
        return new Candidate(needs, 0, false, () -> job);
    }

    private Attempt attempt(Candidate job, String description, List<String> earlier, int retriesLeft) {
        MachineRequest request = job.needs().request();
        AttemptId id = new AttemptId(settings.run.name(), settings.run.id(), request.job(), request.attempt());
        return new Attempt(job, id, description, earlier, retriesLeft, request.job() == lastJob);
    }

    private Deque<Attempt> kindOf(Candidate job) {
        return byKind.computeIfAbsent(
                List.of(job.needs().request().kind(), job.needs().allowsReuse()), any -> new ArrayDeque<>());
    }

    @Override
    public synchronized List<Candidate> waiting(MachineSource machines) {
        return byKind.values().stream()
                .flatMap(kind -> Stream.ofNullable(kind.peek()))
                .sorted(Comparator.comparingInt(first -> first.id().job()))
                .map(first -> new Candidate(
                        first.job().needs(),
                        0,
                        settings.keepsLastJob && first.last() && first.earlier().isEmpty() && waiting > 1,
                        first.job().planning()))
                .toList();
    }

    @Override
    public synchronized Optional<Attempt> claim(Candidate job) {
        for (Iterator<Attempt> each = kindOf(job).iterator(); each.hasNext(); ) {
            Attempt attempt = each.next();
            if (attempt.job().key().equals(job.key())) {
                each.remove();
                waiting--;
                return Optional.of(attempt);
            }
        }
        return Optional.empty();
    }

    /** Records the event, except a status change of a job that awaits a retry, which keeps showing its last verdict. */
    @Override
    public synchronized void recordWaiting(Candidate job, Event event) {
        boolean isFirstTry = kindOf(job).stream()
                .limit(1)
                .anyMatch(first ->
                        first.job().key().equals(job.key()) && first.earlier().isEmpty());
        if (isFirstTry || !(event instanceof Event.Entered)) {
            store(job.key().job(), event);
        }
    }

    @Override
    public void record(Attempt attempt, Event event) {
        store(attempt.id().job(), event);
    }

    private void store(int job, Event event) {
        Instant at = Instant.now();
        recorder.submit(event, () -> {
            store.journal().record(settings.run.name(), job, event, at);
            listeners.on(settings.run.name(), job, event);
        });
    }

    @Override
    public boolean isReleased(Candidate.Key job) {
        return store.pauses().isReleased(job.run(), job.job());
    }

    @Override
    public void recordMachines(Event event) {
        recorder.submit(() -> store.machines().record(event));
    }

    @Override
    public synchronized void finish(Attempt attempt, Verdict verdict, Optional<Retry> retry) {
        retry.ifPresent(again -> {
            JobNeeds needs = attempt.job().needs();
            MachineRequest request = needs.request();
            MachineRequest next = new MachineRequest(
                    request.run(), request.job(), request.attempt() + 1, request.nodes(), request.system());
            Candidate job = new Candidate(
                    new JobNeeds(next, needs.config(), needs.owner(), needs.directory()),
                    0,
                    false,
                    attempt.job().planning());
            kindOf(job)
                    .addFirst(attempt(
                            job,
                            attempt.description(),
                            Stream.concat(attempt.earlier().stream(), Stream.of(again.reason()))
                                    .toList(),
                            attempt.retriesLeft() - (again.counts() ? 1 : 0)));
            waiting++;
        });
    }

    @Override
    public List<Kill> kills(Set<String> runs) {
        return Kill.in(store, settings.run.name());
    }

    @Override
    public synchronized boolean withdraw(Kill request) {
        int before = waiting;
        endWaiting(request::covers, request.reason());
        return waiting < before;
    }

    @Override
    public void close(String reason) {
        endWaiting(any -> true, reason);
    }

    /** Ends the matching waiting jobs so that they can be resumed. A job that awaited a retry keeps its last reason. */
    private synchronized void endWaiting(Predicate<Candidate.Key> which, String reason) {
        List<Attempt> ended = byKind.values().stream()
                .flatMap(Deque::stream)
                .filter(attempt -> which.test(attempt.job().key()))
                .sorted(Comparator.comparingInt(attempt -> attempt.id().job()))
                .toList();
        byKind.values()
                .forEach(kind ->
                        kind.removeIf(attempt -> which.test(attempt.job().key())));
        waiting -= ended.size();
        allStarted &= ended.isEmpty();
        for (Attempt attempt : ended) {
            if (attempt.earlier().isEmpty()) {
                endUnstarted(attempt, new Verdict.Dead(reason + " before it started", Verdict.Cause.STOPPED));
            } else {
                recorder.submit(() -> store.journal()
                        .markResumable(settings.run.name(), attempt.id().job()));
            }
        }
    }

    private void endUnstarted(Attempt attempt, Verdict verdict) {
        JobNeeds needs = attempt.job().needs();
        try {
            directories.writeUnstarted(attempt.id(), needs.directory(), attempt.placed(needs.config()), verdict);
        } catch (UnavailableException e) {
            listener.trouble(Words.cause(e));
        }
        for (Event event : List.of(new Event.Judged(verdict, Duration.ZERO), new Event.Closed())) {
            record(attempt, event);
            listener.on(attempt.job().key(), event);
        }
    }

    /** False if a job was ended while it waited. */
    public synchronized boolean allStarted() {
        return allStarted;
    }

    @Override
    public synchronized boolean isExhausted() {
        return waiting == 0;
    }

    @Override
    public boolean isShared() {
        return false;
    }
}

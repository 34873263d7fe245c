package io.loligo.runner.schedule;

import io.loligo.runner.Event;
import io.loligo.runner.Verdict;
import io.loligo.runner.machines.MachineSource;
import io.loligo.runner.plan.PlannedJob;
import io.loligo.runner.store.Kills;
import io.loligo.runner.store.Store;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The jobs of a run that generates them as it goes. The choice of a job is final only once it has machines, so that the
 * choice reflects the latest results.
 */
public final class SuppliedJobs implements JobSource {
    private final JobSupply supply;
    private final ListedJobs started;
    private final ListedJobs.Settings settings;
    private final Store store;
    private final EventRecorder recorder;
    private final Map<Integer, JobSupply.Proposal> running = new ConcurrentHashMap<>();

    /** Only the thread that admits jobs uses this field and {@code nextId}. */
    private Optional<JobSupply.Proposal> offered = Optional.empty();

    private int nextId;

    /** Takes an empty {@code started}, which records the jobs once they have begun. */
    public SuppliedJobs(
            JobSupply supply, ListedJobs started, ListedJobs.Settings settings, Store store, EventRecorder recorder) {
        this.supply = supply;
        this.started = started;
        this.settings = settings;
        this.store = store;
        this.recorder = recorder;
        this.nextId = store.runs().find(settings.run().name()).total() + 1;
    }

    @Override
    public List<Candidate> waiting(MachineSource machines) {
        try {
            offered = supply.propose();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            offered = Optional.empty();
        }
        return offered
                .map(proposal ->
                        started.candidate(new ListedJobs.Entry(proposal.job().withId(nextId), 1)))
                .stream()
                .toList();
    }

    @Override
    public Optional<Attempt> claim(Candidate job) {
        if (offered.isEmpty() || !offered.get().start()) {
            return Optional.empty();
        }
        PlannedJob planned = offered.get().job().withId(nextId++);
        running.put(planned.id(), offered.get());
        recorder.submit(() -> store.journal().add(settings.run().name(), planned.id(), planned.job()));
        started.add(new ListedJobs.Entry(planned, 1));
        return started.claim(job);
    }

    /** Records only machine events, since a proposed job has no row in the store yet. */
    @Override
    public void recordWaiting(Candidate job, Event event) {
        if (event instanceof Event.Destroyed || event instanceof Event.Idle) {
            recordMachines(event);
        }
    }

    @Override
    public void record(Attempt attempt, Event event) {
        started.record(attempt, event);
        if (event instanceof Event.Judged judged) {
            Optional.ofNullable(running.remove(attempt.id().job()))
                    .ifPresent(proposal -> proposal.end(attempt.id().job(), judged));
            recorder.submit(supply::save);
        }
    }

    @Override
    public void recordMachines(Event event) {
        started.recordMachines(event);
    }

    @Override
    public boolean isReleased(Candidate.Key job) {
        return started.isReleased(job);
    }

    /** Ignores the retry, since the supply decides whether to rerun a job after an infrastructure failure. */
    @Override
    public void finish(Attempt attempt, Verdict verdict, Optional<Retry> retry) {}

    @Override
    public List<Kill> kills(Set<String> runs) {
        return supply.reasonToStop()
                .map(reason -> List.of(new Kill(settings.run().name(), Kills.WHOLE_RUN, reason)))
                .orElseGet(() -> started.kills(runs));
    }

    @Override
    public boolean withdraw(Kill request) {
        if (request.job() == Kills.WHOLE_RUN) {
            supply.stop();
        }
        return false;
    }

    @Override
    public boolean isExhausted() {
        return supply.hasNoneToPropose();
    }

    @Override
    public boolean isShared() {
        return false;
    }

    @Override
    public void close(String reason) {
        supply.stop();
    }
}

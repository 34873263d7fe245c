package io.loligo.runner.investigate;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** Chooses an investigation's tries: first to reproduce the failure, and then both to reduce the job and to bisect. */
public final class Search {
    /**
     * How many failures to reproduce before a reduction or a bisection. Both refine the rate, so fewer are enough than
     * when neither follows.
     */
    private static final int FAILURES_BEFORE_MORE = 5;

    private static final int FAILURES_ALONE = 10;
    private static final int MAX_UNRELATED = 10;

    /**
     * How many tries for each choice come before the bisection. They drop most of the unneeded choices, and the rest of
     * the reduction waits for the bisection, which refines the rate.
     */
    private static final int FIRST_TRIES_PER_CHOICE = 3;

    private final Optional<Reduction> reduction;
    private final Optional<Bisection> bisection;
    private final Limits limits;
    private final List<Experiment> pending = new ArrayList<>();
    private final Map<Class<?>, Integer> started = new HashMap<>();
    private FailureRate repeated = FailureRate.UNKNOWN;
    private int unrelatedRepeats;

    /**
     * What the search may spend, and what it knows beforehand.
     *
     * @param tries the most tries in this process; those of an earlier process do not count
     * @param fillsQuota whether time matters more than the number of tries
     * @param jobIsAtBadCommit whether a repeat of the job is also a try of the bad commit
     */
    public record Limits(int tries, boolean fillsQuota, boolean jobIsAtBadCommit) {}

    public Search(Optional<Reduction> reduction, Optional<Bisection> bisection, Limits limits) {
        this.reduction = reduction;
        this.bisection = bisection;
        this.limits = limits;
    }

    /**
     * Returns the most informative next try. Returns empty if the budget is spent, or no try is wanted before the
     * pending ones have ended.
     */
    public Optional<Experiment> next() {
        return spent() < limits.tries ? wanted(pending) : Optional.empty();
    }

    /** Whether the search has its answers, as opposed to having run out of budget. */
    public boolean isComplete() {
        return pending.isEmpty() && wanted(List.of()).isEmpty();
    }

    public void start(Experiment experiment) {
        pending.add(experiment);
        started.merge(experiment.getClass(), 1, Integer::sum);
    }

    /** Records the result of a try that has ended, that could not start, or that an earlier process ran. */
    public void record(Experiment experiment, Observation observation) {
        if (observation != Observation.IMPOSSIBLE) {
            pending.remove(experiment);
        }
        if (experiment instanceof Experiment.Variant variant) {
            reduction.ifPresent(search -> search.record(variant.changes(), observation));
        } else if (experiment instanceof Experiment.AtCommit at) {
            bisection.ifPresent(search -> search.record(at.commit(), observation));
            bisection
                    .filter(any -> limits.jobIsAtBadCommit)
                    .map(Bisection::observedRate)
                    .ifPresent(all -> reduction.ifPresent(search -> search.useRateOf(
                            new FailureRate(all.runs() - repeated.runs(), all.failures() - repeated.failures()))));
        } else {
            repeated = repeated.plus(observation);
            unrelatedRepeats += observation.isEvidence() ? 0 : 1;
            if (observation.isEvidence()) {
                reduction.ifPresent(search -> search.record(new TreeMap<>(), observation));
                bisection
                        .filter(any -> limits.jobIsAtBadCommit)
                        .ifPresent(search -> search.record(search.last(), observation));
            }
        }
    }

    /** Forgets a try that was stopped. Such a try says nothing, not even that its commit or variant is unusable. */
    public void abandon(Experiment experiment) {
        pending.remove(experiment);
    }

    /** Returns the failure rate over the repeats, and over the variants that had everything that the failure needs. */
    public FailureRate rate() {
        return reduction.map(Reduction::rate).orElse(repeated);
    }

    /**
     * Chooses the next try. The bisection takes the most tries, so until it is done, the repeats and the reduction each
     * get only about a third of the budget.
     */
    private Optional<Experiment> wanted(List<Experiment> running) {
        long repeats =
                running.stream().filter(Experiment.Repeat.class::isInstance).count();
        boolean hasHadItsShare = bisection.isPresent()
                && spent(Experiment.Repeat.class) >= limits.tries / 3
                && (repeated.failures() > 0 || !limits.jobIsAtBadCommit);
        if (repeatsWanted() > 0 && !hasHadItsShare) {
            return Optional.<Experiment>of(new Experiment.Repeat()).filter(any -> repeats < repeatsWanted());
        }
        int firstTries =
                FIRST_TRIES_PER_CHOICE * reduction.map(Reduction::choiceCount).orElse(0);
        Optional<Experiment> first = spent(Experiment.Variant.class) < Math.min(limits.tries / 3, firstTries)
                ? nextVariant(running)
                : Optional.empty();
        if (first.isPresent()) {
            return first;
        }
        Optional<Experiment> commit = bisection
                .filter(any -> repeated.failures() > 0 || !limits.jobIsAtBadCommit)
                .flatMap(search -> search.next(running, limits.fillsQuota));
        return commit.isPresent() || running.stream().anyMatch(Experiment.AtCommit.class::isInstance)
                ? commit
                : nextVariant(running);
    }

    private Optional<Experiment> nextVariant(List<Experiment> running) {
        return reduction.filter(any -> repeated.failures() > 0).flatMap(search -> search.next(running));
    }

    /** How many more repeats are likely to be needed. */
    private long repeatsWanted() {
        int missing = (reduction.isPresent() || bisection.isPresent() ? FAILURES_BEFORE_MORE : FAILURES_ALONE)
                - repeated.failures();
        if (missing <= 0 || unrelatedRepeats >= MAX_UNRELATED + repeated.runs()) {
            return 0;
        }
        long likely = (long) Math.ceil(missing / repeated.expected());
        return Math.min(
                FailureRate.MAX_FRUITLESS - repeated.runs(),
                limits.fillsQuota ? likely : Math.min(likely, Math.max(missing, repeated.runs())));
    }

    private int spent() {
        return started.values().stream().mapToInt(count -> count).sum();
    }

    private int spent(Class<?> kind) {
        return started.getOrDefault(kind, 0);
    }
}

package io.loligo.runner.investigate;

import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Finds the commit that introduced a failure, even an intermittent one. Each try tests the commit that is expected to
 * give the most information.
 */
public final class Bisection {
    private static final double TARGET_CONFIDENCE = 0.98;

    /** A commit is skipped after this many tries that gave no evidence, and this many more for each try that did. */
    private static final int MAX_UNRELATED = 3;

    /**
     * Limits parallel tries, which cannot learn from each other: only as many start as are expected to give this many
     * failures.
     */
    private static final int FAILURES_AT_ONCE = 2;

    private final CommitGraph graph;
    private final Belief belief;
    private final int[] evidence;
    private final int[] unrelated;
    private final BitSet withEvidence = new BitSet();
    private final BitSet withUnrelated = new BitSet();
    private final BitSet skipped = new BitSet();
    private int tries;

    /**
     * The best answer so far.
     *
     * @param commits the index of one commit, or of several that only skipped commits could tell apart. Index 0 means
     *     that the good commit fails too.
     */
    public record Suspects(List<Integer> commits, double confidence) {}

    public Bisection(CommitGraph graph) {
        this.graph = graph;
        this.belief = new Belief(graph);
        this.evidence = new int[graph.size()];
        this.unrelated = new int[graph.size()];
    }

    /** Returns the index of the bad commit. */
    int last() {
        return graph.size() - 1;
    }

    void record(int commit, Observation observation) {
        tries++;
        if (observation.isEvidence()) {
            evidence[commit]++;
            withEvidence.set(commit);
            belief.record(commit, observation == Observation.FAILED);
        } else {
            unrelated[commit] += observation == Observation.IMPOSSIBLE ? MAX_UNRELATED : 1;
            withUnrelated.set(commit);
        }
        skipped.set(commit, unrelated[commit] >= MAX_UNRELATED * (1 + evidence[commit]));
    }

    /**
     * Returns the next try, or empty if none is wanted until the pending ones have ended. If {@code fillsQuota} is
     * true, any number of tries may be pending.
     */
    Optional<Experiment> next(List<Experiment> pending, boolean fillsQuota) {
        int[] running = pending.stream()
                .filter(Experiment.AtCommit.class::isInstance)
                .mapToInt(each -> ((Experiment.AtCommit) each).commit())
                .toArray();
        if (!fillsQuota
                && running.length >= FAILURES_AT_ONCE / belief.rate(hasSeenFailure() ? belief.likeliest() : 0)) {
            return Optional.empty();
        } else if (!hasSeenFailure()) {
            int top = skipped.previousClearBit(last());
            return Optional.<Experiment>of(new Experiment.AtCommit(top))
                    .filter(any -> top > 0 && evidence[top] + running.length < FailureRate.MAX_FRUITLESS);
        } else if (evidence[0] == 0 && !skipped.get(0) && IntStream.of(running).noneMatch(commit -> commit == 0)) {
            return Optional.of(new Experiment.AtCommit(0));
        }
        Belief expected = afterGuessing(running);
        return suspects(belief).confidence >= TARGET_CONFIDENCE || suspects(expected).confidence >= TARGET_CONFIDENCE
                ? Optional.empty()
                : mostInformative(expected);
    }

    /**
     * Returns the belief after drawing a random outcome for each pending try. That spreads the next tries over the
     * commits that may matter by then.
     */
    private Belief afterGuessing(int[] running) {
        Belief guessed = running.length == 0 ? belief : new Belief(belief);
        SplittableRandom random = new SplittableRandom(tries * 1000L + running.length);
        IntStream.of(running)
                .forEach(commit -> guessed.record(commit, random.nextDouble() < guessed.chanceOfFailure(commit)));
        return guessed;
    }

    private Optional<Experiment> mostInformative(Belief expected) {
        double[] worth = expected.information();
        skipped.stream().forEach(commit -> worth[commit] = 0);
        doubtful().stream().forEach(commit -> worth[commit] /= 3);
        int best = 0;
        for (int commit = 1; commit < worth.length; commit++) {
            best = worth[commit] > worth[best] ? commit : best;
        }
        return worth[best] < 1e-9 ? Optional.empty() : Optional.of(new Experiment.AtCommit(best));
    }

    /**
     * Returns the commits that perhaps cannot be built, and so are tried later than others. Such commits tend to be
     * adjacent, so this includes the neighbours of skipped commits.
     */
    private BitSet doubtful() {
        BitSet doubtful = new BitSet();
        skipped.stream().forEach(commit -> doubtful.set(Math.max(0, commit - 1), Math.min(last(), commit + 1) + 1));
        doubtful.or(withUnrelated);
        doubtful.andNot(withEvidence);
        return doubtful;
    }

    private Suspects suspects(Belief from) {
        int likeliest = from.likeliest();
        if (skipped.isEmpty()) {
            return new Suspects(List.of(likeliest), from.chance(likeliest));
        }
        BitSet alike = (BitSet) graph.containedIn(last()).clone();
        for (int commit = skipped.nextClearBit(0); commit <= last(); commit = skipped.nextClearBit(commit + 1)) {
            if (graph.containedIn(commit).get(likeliest)) {
                alike.and(graph.containedIn(commit));
            } else {
                alike.andNot(graph.containedIn(commit));
            }
        }
        return new Suspects(
                alike.stream().boxed().toList(),
                Math.min(1, alike.stream().mapToDouble(from::chance).sum()));
    }

    FailureRate observedRate() {
        return belief.observedRate();
    }

    /** Whether any try has failed. Until then, nothing can be said about the culprit. */
    public boolean hasSeenFailure() {
        return belief.failures() > 0;
    }

    public Suspects suspects() {
        return suspects(belief);
    }

    /**
     * Returns the tries of the bad commit, for use while no try has failed. If the bad commit is skipped, the newest
     * commit that is not takes its place.
     */
    public FailureRate fruitlessTries() {
        return new FailureRate(evidence[Math.max(0, skipped.previousClearBit(last()))], 0);
    }

    public List<Integer> skipped() {
        return skipped.stream().boxed().toList();
    }

    /** Returns each commit's probability of being the culprit, by the commit's index. */
    public List<Double> chances() {
        return IntStream.rangeClosed(0, last()).mapToObj(belief::chance).toList();
    }
}

package io.loligo.runner.investigate;

import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Finds the commit that brought a failure which comes by chance. Each try goes to the commit that would tell most. */
public final class Bisection {
    private static final double SURE = 0.98;

    /** A commit is skipped after so many tries, if none was evidence. */
    private static final int MOST_UNRELATED = 3;

    /** Tries that run at once cannot learn from each other. So only as many start as are expected to give this many failures. */
    private static final int FAILURES_AT_ONCE = 2;

    private final CommitGraph graph;
    private final Belief belief;
    private final int[] evidence;
    private final int[] unrelated;
    private final BitSet skipped = new BitSet();
    private int tries;

    /**
     * The best answer so far.
     *
     * @param commits one, or those that only skipped commits could tell apart. Place 0 means that the good commit fails too.
     */
    public record Suspects(List<Integer> commits, double confidence) {}

    public Bisection(CommitGraph graph) {
        this.graph = graph;
        this.belief = new Belief(graph);
        this.evidence = new int[graph.size()];
        this.unrelated = new int[graph.size()];
    }

    /** The place of the bad commit. */
    int last() {
        return graph.size() - 1;
    }

    void record(int commit, Observation observation) {
        tries++;
        if (observation.isEvidence()) {
            evidence[commit]++;
            belief.record(commit, observation == Observation.FAILED);
        } else {
            unrelated[commit] += observation == Observation.IMPOSSIBLE ? MOST_UNRELATED : 1;
        }
        skipped.set(commit, unrelated[commit] >= MOST_UNRELATED * (1 + evidence[commit]));
    }

    /** Empty if no more tries are wanted until the pending ones have ended. With {@code fillsQuota}, any number may be pending. */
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
                    .filter(any -> top > 0 && evidence[top] + running.length < FailureRate.MOST_FRUITLESS);
        } else if (evidence[0] == 0 && !skipped.get(0) && IntStream.of(running).noneMatch(commit -> commit == 0)) {
            return Optional.of(new Experiment.AtCommit(0));
        }
        Belief expected = afterGuessing(running);
        return suspects(belief).confidence >= SURE || suspects(expected).confidence >= SURE
                ? Optional.empty()
                : mostTelling(expected);
    }

    /** Drawing an outcome for each pending try spreads the next tries over the commits that may matter by then. */
    private Belief afterGuessing(int[] running) {
        Belief guessed = running.length == 0 ? belief : new Belief(belief);
        SplittableRandom random = new SplittableRandom(tries * 1000L + running.length);
        IntStream.of(running)
                .forEach(commit -> guessed.record(commit, random.nextDouble() < guessed.chanceOfFailure(commit)));
        return guessed;
    }

    private Optional<Experiment> mostTelling(Belief expected) {
        double[] worth = expected.information();
        int best = -1;
        for (int commit = skipped.nextClearBit(0); commit <= last(); commit = skipped.nextClearBit(commit + 1)) {
            // Commits that cannot be built tend to stand in a row, so the doubtful ones wait while others can tell
            // something.
            boolean doubtful = evidence[commit] == 0
                    && (unrelated[commit] > 0 || skipped.get(commit + 1) || (commit > 0 && skipped.get(commit - 1)));
            worth[commit] /= doubtful ? 3 : 1;
            best = best < 0 || worth[commit] > worth[best] ? commit : best;
        }
        return best < 0 || worth[best] < 1e-9 ? Optional.empty() : Optional.of(new Experiment.AtCommit(best));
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

    /** Without that, nothing can be said about the culprit. */
    public boolean hasSeenFailure() {
        return belief.failures() > 0;
    }

    public Suspects suspects() {
        return suspects(belief);
    }

    /** The passes and failures of the bad commit, while no commit has failed. */
    public FailureRate fruitlessTries() {
        return new FailureRate(evidence[Math.max(0, skipped.previousClearBit(last()))], 0);
    }

    public List<Integer> skipped() {
        return skipped.stream().boxed().toList();
    }

    /** By the commit's place. */
    public List<Double> chances() {
        return IntStream.rangeClosed(0, last()).mapToObj(belief::chance).toList();
    }
}

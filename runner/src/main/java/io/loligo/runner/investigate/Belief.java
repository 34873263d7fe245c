package io.loligo.runner.investigate;

import java.util.Arrays;
import java.util.BitSet;

/**
 * For each commit, the chance that it brought the failure. A commit that contains the culprit fails at one unknown rate, and any other
 * never fails. Every rate is equally likely at first, so each guess at the culprit has its own estimate of the rate.
 */
final class Belief {
    /** The chance at first that the good commit fails too. */
    private static final double GOOD_FAILS = 0.03;

    private final CommitGraph graph;
    private final double[] chances;

    /** For each guess at the culprit, the passes on commits that contain it. */
    private final int[] passes;

    private int failures;

    Belief(CommitGraph graph) {
        this.graph = graph;
        this.chances = new double[graph.size()];
        this.passes = new int[graph.size()];
        Arrays.fill(chances, (1 - GOOD_FAILS) / (graph.size() - 1));
        chances[0] = GOOD_FAILS;
    }

    Belief(Belief other) {
        this.graph = other.graph;
        this.chances = other.chances.clone();
        this.passes = other.passes.clone();
        this.failures = other.failures;
    }

    void record(int commit, boolean failed) {
        BitSet contained = graph.containedIn(commit);
        double total = 0;
        for (int culprit = 0; culprit < chances.length; culprit++) {
            double chanceOfFailure = contained.get(culprit) ? rate(culprit) : 0;
            chances[culprit] *= failed ? chanceOfFailure : 1 - chanceOfFailure;
            passes[culprit] += !failed && contained.get(culprit) ? 1 : 0;
            total += chances[culprit];
        }
        for (int culprit = 0; culprit < chances.length; culprit++) {
            chances[culprit] /= total;
        }
        failures += failed ? 1 : 0;
    }

    /** The chance that the next try of a bad commit fails, if this is the culprit. */
    double rate(int culprit) {
        return (failures + 1.0) / (failures + passes[culprit] + 2.0);
    }

    int failures() {
        return failures;
    }

    double chance(int culprit) {
        return chances[culprit];
    }

    int likeliest() {
        int best = 0;
        for (int culprit = 1; culprit < chances.length; culprit++) {
            best = chances[culprit] > chances[best] ? culprit : best;
        }
        return best;
    }

    /** The chance that a try of this commit fails. */
    double chanceOfFailure(int commit) {
        return graph.containedIn(commit).stream()
                .mapToDouble(culprit -> chances[culprit] * rate(culprit))
                .sum();
    }

    /** For each commit, how much a try of it would tell about the culprit: their mutual information. */
    double[] information() {
        double[] failing = new double[chances.length];
        double[] noise = new double[chances.length];
        double entropy = 0;
        for (int culprit = 0; culprit < chances.length; culprit++) {
            // Neighbours mostly share their rate, and logarithms are the main cost here.
            entropy = culprit > 0 && passes[culprit] == passes[culprit - 1] ? entropy : entropy(rate(culprit));
            failing[culprit] = chances[culprit] * rate(culprit);
            noise[culprit] = chances[culprit] * entropy;
        }
        double[] information = graph.sums(failing);
        double[] noises = graph.sums(noise);
        Arrays.setAll(information, commit -> entropy(information[commit]) - noises[commit]);
        return information;
    }

    private static double entropy(double chance) {
        return chance <= 0 || chance >= 1 ? 0 : -chance * Math.log(chance) - (1 - chance) * Math.log(1 - chance);
    }
}

package io.loligo.runner.investigate;

import java.util.Arrays;
import java.util.BitSet;

/**
 * For each commit, the probability that it is the culprit, which introduced the failure. The model is that a commit
 * which contains the culprit fails at one unknown rate, and any other never fails. Each candidate culprit has its own
 * estimate of that rate, since the candidate decides which passes count.
 */
final class Belief {
    /** The prior probability that the good commit fails too. */
    private static final double GOOD_FAILS = 0.03;

    /** The prior probability that a bad commit fails every time, as it does with most bugs. */
    private static final double ALWAYS_FAILS = 0.4;

    /** The prior for a failure that does not occur every time: as if one failure and this many passes had been seen. */
    private static final double PRIOR_PASSES = 2;

    private final CommitGraph graph;
    private final double[] chances;

    /** For each candidate culprit, the number of passes on commits that contain it. */
    private final int[] passes;

    private int failures;
    private int likeliest;

    /** The probability that a bad commit fails every time, for a candidate culprit that no pass contradicts. */
    private double always = ALWAYS_FAILS;

    Belief(CommitGraph graph) {
        this.graph = graph;
        this.chances = new double[graph.size()];
        this.passes = new int[graph.size()];
        Arrays.fill(chances, (1 - GOOD_FAILS) / (graph.size() - 1));
        chances[0] = GOOD_FAILS;
        findLikeliest();
    }

    Belief(Belief other) {
        this.graph = other.graph;
        this.chances = other.chances.clone();
        this.passes = other.passes.clone();
        this.failures = other.failures;
        this.likeliest = other.likeliest;
        this.always = other.always;
    }

    void record(int commit, boolean failed) {
        BitSet contained = graph.containedIn(commit);
        double total = 0;
        for (int culprit = 0; culprit < chances.length; culprit++) {
            boolean isBad = contained.get(culprit);
            double chanceOfFailure = isBad ? rate(culprit) : 0;
            chances[culprit] *= failed ? chanceOfFailure : 1 - chanceOfFailure;
            passes[culprit] += !failed && isBad ? 1 : 0;
            total += chances[culprit];
        }
        for (int culprit = 0; culprit < chances.length; culprit++) {
            chances[culprit] /= total;
        }
        findLikeliest();
        if (failed) {
            always /= always + (1 - always) * rateBelowOne(0);
            failures++;
        }
    }

    /** Returns the probability that the next try of a bad commit fails, given this culprit. */
    double rate(int culprit) {
        return passes[culprit] == 0 ? always + (1 - always) * rateBelowOne(0) : rateBelowOne(passes[culprit]);
    }

    private double rateBelowOne(int passCount) {
        return (failures + 1.0) / (failures + 1.0 + passCount + PRIOR_PASSES);
    }

    int failures() {
        return failures;
    }

    /** Returns the failure rate among the tries of commits that contain the likeliest culprit. */
    FailureRate observedRate() {
        return new FailureRate(failures + passes[likeliest()], failures);
    }

    double chance(int culprit) {
        return chances[culprit];
    }

    int likeliest() {
        return likeliest;
    }

    private void findLikeliest() {
        int best = 0;
        for (int culprit = 1; culprit < chances.length; culprit++) {
            best = chances[culprit] > chances[best] ? culprit : best;
        }
        likeliest = best;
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
        double rate = 0;
        double ofRate = 0;
        for (int culprit = 0; culprit < chances.length; culprit++) {
            // Neighbours mostly share their rate, and logarithms are the main cost here.
            if (culprit == 0 || passes[culprit] != passes[culprit - 1]) {
                rate = rate(culprit);
                ofRate = entropy(rate);
            }
            failing[culprit] = chances[culprit] * rate;
            noise[culprit] = chances[culprit] * ofRate;
        }
        double[] information = graph.sums(failing);
        double[] noises = graph.sums(noise);
        double previous = -1;
        double ofOutcome = 0;
        for (int commit = 0; commit < information.length; commit++) {
            // Commits beyond the last possible culprit all have the same chance of failure.
            ofOutcome = information[commit] == previous ? ofOutcome : entropy(information[commit]);
            previous = information[commit];
            information[commit] = ofOutcome - noises[commit];
        }
        return information;
    }

    private static double entropy(double chance) {
        return chance <= 0 || chance >= 1 ? 0 : -chance * Math.log(chance) - (1 - chance) * Math.log(1 - chance);
    }
}

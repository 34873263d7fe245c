package io.loligo.runner.investigate;

import org.apache.commons.statistics.distribution.BetaDistribution;

/** How often the failure occurred, among the tries that passed or had this failure. */
public record FailureRate(int runs, int failures) {
    public static final FailureRate UNKNOWN = new FailureRate(0, 0);

    /** This many passes with no failure rule out a rate of 5%, with 95% confidence. */
    static final int MAX_FRUITLESS = 59;

    FailureRate plus(Observation seen) {
        return seen.isEvidence() ? new FailureRate(runs + 1, failures + (seen == Observation.FAILED ? 1 : 0)) : this;
    }

    /** Returns the probability that the next try fails, with a uniform prior for the rate. */
    double expected() {
        return (failures + 1.0) / (runs + 2.0);
    }

    /**
     * Returns how many passes in a row are less likely than {@code chance}, allowing for the uncertainty of the rate.
     */
    int passesRarerThan(double chance) {
        int passes = 0;
        for (double left = 1; left >= chance && passes < 10 * MAX_FRUITLESS; passes++) {
            left *= (runs - failures + 1.0 + passes) / (runs + 2.0 + passes);
        }
        return passes;
    }

    /** The lower end of the exact 95% interval of Clopper and Pearson. */
    public double low() {
        return failures == 0
                ? 0
                : BetaDistribution.of(failures, runs - failures + 1.0).inverseCumulativeProbability(0.025);
    }

    /**
     * The upper end of the 95% interval. With no failure the interval is one-sided, so this is the lowest rate that the
     * passes rule out.
     */
    public double high() {
        return failures == runs
                ? 1
                : BetaDistribution.of(failures + 1.0, runs - failures)
                        .inverseSurvivalProbability(failures == 0 ? 0.05 : 0.025);
    }
}

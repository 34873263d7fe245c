package io.loligo.runner.investigate;

import org.apache.commons.statistics.distribution.BetaDistribution;

/** How often the failure came, among the tries that are evidence. */
public record FailureRate(int runs, int failures) {
    public static final FailureRate UNKNOWN = new FailureRate(0, 0);

    /** So many passes and no failure rule out a rate of 5%. */
    static final int MOST_FRUITLESS = 59;

    FailureRate plus(Observation seen) {
        return seen.isEvidence() ? new FailureRate(runs + 1, failures + (seen == Observation.FAILED ? 1 : 0)) : this;
    }

    /** The chance that the next try fails, where every rate was equally likely before the first. */
    double expected() {
        return (failures + 1.0) / (runs + 2.0);
    }

    /** How many passes in a row have less than this chance, with the doubt about the rate allowed for. */
    int passesRarerThan(double chance) {
        int passes = 0;
        for (double left = 1; left >= chance && passes < 10 * MOST_FRUITLESS; passes++) {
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

    /** The upper end. With no failure the interval has one side, so this is the rate that the passes rule out. */
    public double high() {
        return failures == runs
                ? 1
                : BetaDistribution.of(failures + 1.0, runs - failures)
                        .inverseSurvivalProbability(failures == 0 ? 0.05 : 0.025);
    }
}

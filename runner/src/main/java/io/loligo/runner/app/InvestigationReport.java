package io.loligo.runner.app;

import io.loligo.runner.investigate.FailureRate;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * What an investigation knows. It is also the command's JSON.
 *
 * @param investigation the run whose jobs are the tries
 * @param runs all tries
 * @param failures the tries that had this failure
 * @param unrelated the tries that were dead or failed in another way
 * @param fragments those that the failure needs
 * @param commit the likeliest culprit, unless skipped commits leave several
 * @param suspects the commits that {@code confidence} is about
 * @param complete false if the budget ran out, or the search was stopped
 */
public record InvestigationReport(
        String investigation,
        int runs,
        int failures,
        int unrelated,
        Rate rate,
        List<String> fragments,
        List<String> undecidedFragments,
        Optional<String> commit,
        Optional<Double> confidence,
        List<String> suspects,
        List<String> skipped,
        boolean goodFailsToo,
        boolean complete,
        double machineHours,
        Path jobFile,
        String command,
        String text) {
    /** Among the tries that had all that the failure needs, with its 95% interval. */
    public record Rate(int runs, int failures, double low, double high) {
        static Rate of(FailureRate rate) {
            return new Rate(rate.runs(), rate.failures(), rate.low(), rate.high());
        }
    }
}

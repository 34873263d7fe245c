package io.loligo.runner.app;

import io.loligo.runner.investigate.FailureRate;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * The results of an investigation, which are also the command's JSON output.
 *
 * @param investigation the run whose jobs are the tries
 * @param runs the number of all tries
 * @param failures the number of tries that had this failure
 * @param unrelated the number of tries that were dead or failed in another way
 * @param fragments the fragments that the failure needs
 * @param commit the likeliest culprit; empty if skipped commits leave several equally likely
 * @param suspects the commits that {@code confidence} refers to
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
    /** The failure rate, with its 95% interval, among the tries that had everything that the failure needs. */
    public record Rate(int runs, int failures, double low, double high) {
        static Rate of(FailureRate rate) {
            return new Rate(rate.runs(), rate.failures(), rate.low(), rate.high());
        }
    }
}

package io.loligo.runner.store;

import java.util.List;

/**
 * An investigation as the store has it.
 *
 * @param run the run whose jobs are the investigation's tries
 * @param bisect as in {@code KEY=GOOD..BAD}, with full commit ids; empty if there is no bisection
 * @param tries one line for each try, in a format that only the search reads
 * @param belief the chance of each commit of the range, oldest first
 */
public record StoredInvestigation(
        String run,
        String sourceRun,
        int sourceJob,
        String bisect,
        String repository,
        List<String> tries,
        String report,
        List<Chance> belief) {
    /** The probability that a commit introduced the failure. */
    public record Chance(String commit, double chance) {}
}

package io.loligo.runner.store;

import java.util.List;

/**
 * An investigation as the store has it.
 *
 * @param run whose jobs are the tries
 * @param bisect as in {@code KEY=GOOD..BAD}, with whole commit ids; empty if there is no bisection
 * @param tries one line for each, which only the search reads
 * @param belief for each commit of the range, oldest first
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
    /** The chance that a commit brought the failure. */
    public record Chance(String commit, double chance) {}
}

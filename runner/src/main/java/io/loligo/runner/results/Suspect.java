package io.loligo.runner.results;

import static java.util.stream.Collectors.joining;

import java.util.List;

/**
 * One fragment, or a pair, that occurs with a group's failures too often for chance.
 *
 * @param chance the probability that any fragment or pair would match so well if the failures were random
 */
public record Suspect(
        List<String> fragments, int failedWith, int jobsWith, int failedWithout, int jobsWithout, double chance) {
    public String text() {
        return "%d of %d jobs with %s failed, %d of %d without"
                .formatted(
                        failedWith,
                        jobsWith,
                        fragments.stream().map(name -> "`" + name + "`").collect(joining(" and ")),
                        failedWithout,
                        jobsWithout);
    }
}

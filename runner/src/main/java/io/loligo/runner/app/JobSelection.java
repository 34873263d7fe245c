package io.loligo.runner.app;

import io.loligo.facets.Words;
import io.loligo.facets.suite.Expansion;
import io.loligo.facets.suite.Selection;
import io.loligo.facets.suite.Suite;
import io.loligo.facets.yaml.Mapping;
import java.math.BigInteger;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Which of a suite's jobs to take.
 *
 * @param seedIsOwn whether Loligo chose the seed, and so has to show it
 */
public record JobSelection(Selection selection, boolean seedIsOwn, UserOutput output) {
    private static final int SEEDS = 10_000;

    public static BigInteger newSeed() {
        return BigInteger.valueOf(ThreadLocalRandom.current().nextInt(SEEDS));
    }

    /** Expands the suite, merging each job's fragments onto {@code base}. */
    public Expansion expand(Suite suite, Mapping base) {
        Expansion expansion = new Expansion(suite, selection, base, output::warn);
        if (seedIsOwn && expansion.dependsOnSeed()) {
            output.progress(
                    "The jobs are picked at random. For the same ones again, add --seed " + selection.seed() + ".");
        }
        return expansion;
    }

    /** Tells the user how many jobs the pair cover has taken, if {@code --cover pairs} was given. */
    public void report(Expansion.Tally tally) {
        if (selection.coverPairs()) {
            output.progress("The pair cover takes " + tally.taken() + " of " + Words.count(tally.eligible(), "job")
                    + (tally.eligible() == tally.generated()
                            ? ""
                            : " (" + tally.generated() + " before filters and scripts)")
                    + (tally.taken() == selection.limit() ? "; --limit may have cut it short." : "."));
        }
    }
}

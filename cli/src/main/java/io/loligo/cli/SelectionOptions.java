package io.loligo.cli;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.matrix.Subset;
import io.loligo.facets.suite.Expansion;
import io.loligo.facets.suite.Filters;
import io.loligo.facets.suite.Platform;
import io.loligo.facets.suite.Selection;
import io.loligo.facets.suite.Suite;
import io.loligo.facets.yaml.Mapping;
import java.math.BigInteger;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import picocli.CommandLine.Option;

/** Which of a suite's jobs to take. */
final class SelectionOptions {
    private static final int SEEDS = 10_000;

    enum Cover {
        PAIRS
    }

    @Option(
            names = "--filter",
            paramLabel = "WORDS",
            description = "Keep jobs that match any of these words, separated by commas.")
    String any = "";

    @Option(names = "--filter-all", paramLabel = "WORDS", description = "Keep jobs that match all of these.")
    String all = "";

    @Option(names = "--filter-out", paramLabel = "WORDS", description = "Drop jobs that match any of these.")
    String none = "";

    @Option(names = "--subset", paramLabel = "I/N", description = "Take part I of N, counting from 0.")
    Subset subset = Subset.WHOLE;

    @Option(names = "--no-nested-subset", description = "Ignore the numbers in %% files.")
    boolean noNestedSubset;

    @Option(
            names = "--cover",
            paramLabel = "pairs",
            description = "Take only enough jobs to show every two fragments together.")
    Optional<Cover> cover = Optional.empty();

    @Option(
            names = {"-l", "--limit"},
            paramLabel = "N",
            description = "Take only the first N jobs.")
    long limit;

    @Option(names = "--seed", paramLabel = "N", description = "For random picks. Default: one is chosen and shown.")
    BigInteger seed = BigInteger.valueOf(-1);

    private final BigInteger ownSeed =
            BigInteger.valueOf(ThreadLocalRandom.current().nextInt(SEEDS));

    Selection selection(Platform platform, boolean filterFragments) {
        if (limit < 0) {
            throw new InputException("--limit must be 1 or more, or 0 for no limit.");
        }
        Filters filters =
                new Filters(Filters.keywords(any), Filters.keywords(none), Filters.keywords(all), filterFragments);
        return new Selection(
                seed.signum() < 0 ? ownSeed : seed,
                subset,
                !noNestedSubset,
                filters,
                platform,
                cover.isPresent(),
                limit);
    }

    Expansion expand(Suite suite, Selection selection, Mapping base) {
        Expansion expansion = new Expansion(suite, selection, base, Terminal::warn);
        if (seed.signum() < 0 && expansion.dependsOnSeed()) {
            Terminal.progress("The jobs are picked at random. For the same ones again, add --seed " + ownSeed + ".");
        }
        return expansion;
    }

    void report(Expansion.Tally tally) {
        if (cover.isPresent()) {
            Terminal.progress("The pair cover takes " + tally.taken() + " of " + Words.count(tally.eligible(), "job")
                    + (tally.eligible() == tally.generated()
                            ? ""
                            : " (" + tally.generated() + " before filters and scripts)")
                    + (tally.taken() == limit ? "; --limit may have cut it short." : "."));
        }
    }
}

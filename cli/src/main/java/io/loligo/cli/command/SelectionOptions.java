package io.loligo.cli.command;

import io.loligo.cli.terminal.Terminal;
import io.loligo.facets.InputException;
import io.loligo.facets.matrix.Subset;
import io.loligo.facets.suite.Filters;
import io.loligo.facets.suite.Platform;
import io.loligo.facets.suite.Selection;
import io.loligo.runner.app.JobSelection;
import java.math.BigInteger;
import java.util.Optional;
import picocli.CommandLine.Option;

/** The flags that select some of a suite's jobs. */
final class SelectionOptions {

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
            description = "Take only enough jobs to cover every pair of fragments.")
    Optional<Cover> cover = Optional.empty();

    @Option(
            names = {"-l", "--limit"},
            paramLabel = "N",
            description = "Take only the first N jobs.")
    long limit;

    @Option(
            names = "--seed",
            paramLabel = "N",
            description = "The seed for random picks. Default: one is chosen and shown.")
    BigInteger seed = BigInteger.valueOf(-1);

    private final BigInteger ownSeed = JobSelection.newSeed();

    JobSelection selection(Platform platform, boolean filterFragments, Terminal terminal) {
        if (limit < 0) {
            throw new InputException("--limit must be 1 or more, or 0 for no limit.");
        }
        Filters filters =
                new Filters(Filters.keywords(any), Filters.keywords(none), Filters.keywords(all), filterFragments);
        return new JobSelection(
                new Selection(
                        seed.signum() < 0 ? ownSeed : seed,
                        subset,
                        !noNestedSubset,
                        filters,
                        platform,
                        cover.isPresent(),
                        limit),
                seed.signum() < 0,
                terminal);
    }
}

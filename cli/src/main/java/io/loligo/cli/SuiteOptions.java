package io.loligo.cli;

import io.loligo.facets.job.Job;
import io.loligo.facets.matrix.Subset;
import io.loligo.facets.suite.Expansion;
import io.loligo.facets.suite.Selection;
import io.loligo.facets.suite.Suite;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.YamlReader;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import picocli.CommandLine.Option;

/** The flags that turn a suite into jobs. */
final class SuiteOptions {
    private static final int SEEDS = 10_000;

    @Option(
            names = "--suite-dir",
            paramLabel = "DIR",
            description = "Look for the suite in DIR, DIR/suites and DIR/qa/suites.")
    Optional<Path> suiteDir = Optional.empty();

    @Option(names = "--subset", paramLabel = "I/N", description = "Take part I of N, counting from 0.")
    Subset subset = Subset.WHOLE;

    @Option(names = "--seed", paramLabel = "N", description = "For random picks. Default: one is chosen and shown.")
    BigInteger seed = BigInteger.valueOf(-1);

    @Option(
            names = {"-l", "--limit"},
            paramLabel = "N",
            description = "Take only the first N jobs.")
    long limit;

    Suite find(String name) {
        return Suite.find(name, suiteDir);
    }

    void forEachJob(Suite suite, List<Path> extraFiles, Consumer<Job> jobs) {
        if (seed.signum() < 0) {
            seed = BigInteger.valueOf(ThreadLocalRandom.current().nextInt(SEEDS));
        }
        Mapping extra = extraFiles.stream().map(YamlReader::readMapping).reduce(Mapping.EMPTY, Mapping::merge);
        new Expansion(suite, new Selection(seed, subset, true, limit), Mapping.EMPTY, Terminal::warn)
                .forEach(job ->
                        jobs.accept(new Job(job.description(), job.config().merge(extra))));
    }
}

package io.loligo.cli;

import io.loligo.facets.Words;
import io.loligo.facets.describe.JobListing;
import io.loligo.facets.suite.Expansion;
import io.loligo.facets.yaml.Mapping;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.UnaryOperator;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "expand",
        description = "List a suite's jobs without running them.",
        sortOptions = false,
        abbreviateSynopsis = true)
final class ExpandCommand implements Subcommand {
    enum Format {
        TEXT,
        JSONL
    }

    @Parameters(index = "0", paramLabel = "SUITE", description = "A directory, or a name as for --suite.")
    String suite = "";

    @Parameters(index = "1..*", paramLabel = "YAML", description = "Files to merge on top of every job.")
    List<Path> extraFiles = new ArrayList<>();

    @Option(names = "--count", description = "Print only the number of jobs.")
    boolean count;

    @Option(
            names = "--format",
            paramLabel = "text|jsonl",
            description = "Descriptions (the default), or an object a line with description, config and requirements.")
    Format format = Format.TEXT;

    @Option(names = "--json", description = "The same as --format jsonl.")
    boolean json;

    @Option(
            names = "--check",
            description =
                    "Check each job as a run on real machines would, but ask no server. Exit 2 if any job has a problem.")
    boolean check;

    @Mixin
    SuiteOptions options = new SuiteOptions();

    @Mixin
    BuildOptions buildOptions = new BuildOptions();

    @Override
    public ExitCode run(Workspace workspace) throws InterruptedException {
        SourceOptions.Found found = options.source.find(suite, workspace, buildOptions.branch);
        if (check) {
            return check(found, workspace);
        } else if (count) {
            Expansion.Tally tally = options.choice
                    .expand(found.suite(), options.selection(), Mapping.EMPTY)
                    .count();
            options.choice.report(tally);
            Terminal.result(BigInteger.valueOf(tally.taken())
                    .multiply(BigInteger.valueOf(options.times))
                    .toString());
            return ExitCode.PASSED;
        }
        JobListing lines = new JobListing(workspace.site().requirements(), found.commit(), Terminal::warn);
        try (Listing out = new Listing()) {
            options.forEachJob(
                    found,
                    Mapping.EMPTY,
                    UnaryOperator.identity(),
                    extraFiles,
                    job -> out.line(json || format == Format.JSONL ? lines.json(job) : Words.plain(lines.text(job))));
        }
        return ExitCode.PASSED;
    }

    private ExitCode check(SourceOptions.Found found, Workspace workspace) throws InterruptedException {
        // The check gives the warnings itself.
        JobListing lines = new JobListing(workspace.site().requirements(), found.commit(), warning -> {});
        AtomicLong jobs = new AtomicLong();
        try (SuiteCheck check = new SuiteCheck(found, options, buildOptions, workspace)) {
            try (Listing out = new Listing()) {
                options.forEachJob(found, Mapping.EMPTY, UnaryOperator.identity(), extraFiles, job -> {
                    Collection<String> problems = check.problems(job);
                    jobs.incrementAndGet();
                    if (!count) {
                        out.line(
                                json || format == Format.JSONL
                                        ? lines.json(job, problems)
                                        : Words.plain(lines.text(job)));
                    }
                });
                out.write(count ? jobs + "\n" : "");
            }
            return check.conclude();
        }
    }
}

package io.loligo.cli.command;

import io.loligo.cli.terminal.ExitCode;
import io.loligo.cli.terminal.Listing;
import io.loligo.cli.terminal.Terminal;
import io.loligo.facets.Words;
import io.loligo.facets.describe.JobListing;
import io.loligo.runner.app.CheckJobs;
import io.loligo.runner.app.ExpandSuite;
import io.loligo.runner.app.Workspace;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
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
            description =
                    "Print descriptions (the default), or one JSON object per line with description, config and requirements.")
    Format format = Format.TEXT;

    @Option(names = "--json", description = "The same as --format jsonl.")
    boolean json;

    @Option(
            names = "--check",
            description =
                    "Check each job as a run on real machines would, without contacting any server. Exit 2 if any job has a problem.")
    boolean check;

    @Mixin
    SuiteOptions options = new SuiteOptions();

    @Mixin
    BuildOptions buildOptions = new BuildOptions();

    @Mixin
    ChangeOptions changeOptions = new ChangeOptions();

    @Override
    public ExitCode run(Workspace workspace, Terminal terminal) throws InterruptedException {
        ExpandSuite expansion = ExpandSuite.forListing(
                workspace,
                options.request(suite, buildOptions, extraFiles, terminal).with(changeOptions.changes()));
        if (check) {
            return check(expansion, workspace, terminal);
        } else if (count) {
            terminal.result(expansion.count().toString());
            return ExitCode.PASSED;
        }
        JobListing lines = new JobListing(
                workspace.site().requirements(), expansion.found().commit(), terminal::warn);
        try (Listing out = terminal.listing()) {
            expansion.list(isJson() ? job -> out.line(lines.json(job)) : job -> out.line(Words.plain(lines.text(job))));
        }
        return ExitCode.PASSED;
    }

    private boolean isJson() {
        return json || format == Format.JSONL;
    }

    private ExitCode check(ExpandSuite expansion, Workspace workspace, Terminal terminal) throws InterruptedException {
        // Discard the listing's warnings, because the check reports them itself.
        JobListing lines = new JobListing(
                workspace.site().requirements(), expansion.found().commit(), warning -> {});
        AtomicLong jobs = new AtomicLong();
        try (CheckJobs check = new CheckJobs(workspace, expansion.asForARun())) {
            try (Listing out = terminal.listing()) {
                expansion.list(job -> {
                    Collection<String> problems = check.problems(job);
                    jobs.incrementAndGet();
                    if (!count && isJson()) {
                        out.line(lines.json(job, problems));
                    } else if (!count) {
                        out.line(Words.plain(lines.text(job)));
                    }
                });
                out.write(count ? jobs + "\n" : "");
            }
            terminal.progress(check.tally().summary());
            return check.tally().isEmpty() ? ExitCode.PASSED : ExitCode.BAD_INPUT;
        }
    }
}

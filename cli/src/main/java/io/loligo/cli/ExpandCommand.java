package io.loligo.cli;

import io.loligo.facets.job.JobLines;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "expand", description = "List a suite's jobs without running them.", sortOptions = false)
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

    @Mixin
    SuiteOptions selection = new SuiteOptions();

    @Override
    public ExitCode run(Workspace workspace) {
        JobLines lines = new JobLines(workspace.site().requirements(), Terminal::warn);
        AtomicLong jobs = new AtomicLong();
        selection.forEachJob(selection.find(suite), extraFiles, job -> {
            jobs.incrementAndGet();
            if (!count) {
                Terminal.result(format == Format.TEXT ? job.description() : lines.of(job));
            }
        });
        if (count) {
            Terminal.result(jobs.toString());
        }
        return ExitCode.PASSED;
    }
}

package io.loligo.cli.command;

import io.loligo.cli.terminal.ExitCode;
import io.loligo.cli.terminal.Terminal;
import io.loligo.facets.Words;
import io.loligo.runner.app.Workspace;
import io.loligo.runner.archive.JobArchive;
import io.loligo.runner.archive.LogFile;
import io.loligo.runner.archive.LogWindow;
import io.loligo.runner.archive.RunArchive;
import io.loligo.runner.results.Results;
import io.loligo.runner.results.report.ResultsJson;
import io.loligo.runner.results.report.ResultsText;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.store.StoredRun;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "ls",
        description = "List a run's jobs, from Loligo's archive or teuthology's. With --verbose, the reasons too.",
        sortOptions = false)
final class LsCommand implements Subcommand {
    @Spec
    CommandSpec spec = CommandSpec.create();

    @Parameters(
            arity = "0..1",
            paramLabel = "RUN",
            description = "A run's directory or name, or 'latest'. Without it, the newest runs are listed.")
    Optional<String> run = Optional.empty();

    @Option(names = "--json", description = "Print an array of jobs, or of runs.")
    boolean json;

    @Override
    public ExitCode run(Workspace workspace, Terminal terminal) {
        if (run.isEmpty()) {
            List<StoredRun> runs = workspace.store().runs().newest(50);
            terminal.list(
                    json,
                    runs,
                    ResultsJson.RunSummary::of,
                    each -> "%-7s %s (%s)".formatted(each.status().word(), each.name(), each.tally()));
            return ExitCode.PASSED;
        }
        Results results = Results.find(run.get(), workspace.store());
        terminal.list(
                json,
                results.jobs(),
                job -> ResultsJson.JobResult.of(job, results.cases(job)),
                job -> line(job, results.run()));
        return ExitCode.PASSED;
    }

    private String line(StoredJob job, StoredRun of) {
        if (!job.status().isFinal()) {
            return job.id() + " "
                    + lastLine(new RunArchive(of.archive()).job(job.id()).resolve(JobArchive.LOG))
                            .orElse("<no teuthology.log yet>");
        }
        boolean verbose = spec.root().findOption("--verbose").getValue();
        return "%d %s %s %s %ds"
                        .formatted(
                                job.id(),
                                job.status().word(),
                                of.info().owner(),
                                job.description().replace('\n', ' '),
                                job.duration().orElse(Duration.ZERO).toSeconds())
                + (verbose && job.isFailure()
                        ? "\n" + ResultsText.cause(job).indent(4).stripTrailing()
                        : "");
    }

    private static Optional<String> lastLine(Path file) {
        try {
            Optional<LogFile> log = LogFile.find(file);
            return log.isEmpty()
                    ? Optional.empty()
                    : LogWindow.before(log.get(), Long.MAX_VALUE, LogWindow.Filter.NONE, false).lines().stream()
                            .map(LogWindow.Line::text)
                            .reduce((earlier, last) -> last);
        } catch (IOException e) {
            return Optional.of("<" + Words.cause(e) + ">");
        }
    }
}

package io.loligo.cli.command;

import io.loligo.cli.terminal.ExitCode;
import io.loligo.cli.terminal.Terminal;
import io.loligo.provisioner.waiting.Deadline;
import io.loligo.runner.app.Workspace;
import io.loligo.runner.results.Results;
import io.loligo.runner.results.report.ResultsJson;
import io.loligo.runner.results.report.ResultsText;
import io.loligo.runner.results.report.RunFiles;
import io.loligo.runner.store.Runs;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "results",
        description = "Say what broke in a run, whether it is new, and what the failures share.",
        sortOptions = false)
final class ResultsCommand implements Subcommand {
    @Parameters(arity = "0..1", paramLabel = "RUN", description = "A run's directory or name. Default: the latest.")
    Optional<String> run = Optional.empty();

    @Option(names = "--json", description = "Print the run with its jobs, groups and suspects.")
    boolean json;

    @Option(names = "--email", paramLabel = "ADDRESSES", description = "Also mail the results to these addresses.")
    Optional<String> email = Optional.empty();

    @Option(names = "--dry-run", description = "Send no mail; show its subject.")
    boolean dryRun;

    @Option(names = "--timeout", paramLabel = "TIME", description = "First wait this long for the run to end.")
    Duration timeout = Duration.ZERO;

    @Option(names = "--write", description = "Write index.html and junit.xml in the run's directory.")
    boolean write;

    @Option(
            names = "--archive-dir",
            paramLabel = "DIR",
            description = "The run's directory, as an alternative to RUN, as in teuthology.")
    Optional<Path> directory = Optional.empty();

    @Option(names = "--name", paramLabel = "RUN", description = "The run's name, as an alternative to RUN.")
    Optional<String> name = Optional.empty();

    @Override
    public ExitCode run(Workspace workspace, Terminal terminal) throws InterruptedException {
        email.filter(any -> !dryRun).ifPresent(workspace.mail()::check);
        String wanted = run.or(() -> directory.map(path -> path.toAbsolutePath().toString()))
                .or(() -> name)
                .orElse(Runs.LATEST);
        Results results = Results.find(wanted, workspace.store());
        for (Deadline deadline = Deadline.after(timeout);
                results.run().endedAt().isEmpty() && deadline.pause(); ) {
            workspace.recovery().endAbandonedRuns();
            results = Results.find(wanted.equals(Runs.LATEST) ? results.run().name() : wanted, workspace.store());
        }
        if (json) {
            terminal.json(ResultsJson.RunResults.of(results));
        } else {
            terminal.result((dryRun ? "Subject: " + ResultsText.subject(results.run()) + "\n\n" : "")
                    + ResultsText.of(results, workspace.mail().page(results.run()))
                            .stripTrailing());
        }
        if (write) {
            RunFiles.write(results);
        }
        if (email.isPresent() && !dryRun) {
            workspace.mail().sendResults(results, email.get());
        }
        return ExitCode.PASSED;
    }
}

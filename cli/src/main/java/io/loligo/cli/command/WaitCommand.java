package io.loligo.cli.command;

import io.loligo.cli.terminal.ExitCode;
import io.loligo.cli.terminal.Terminal;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Deadline;
import io.loligo.runner.Status;
import io.loligo.runner.app.Workspace;
import io.loligo.runner.results.Results;
import io.loligo.runner.results.report.ResultsText;
import io.loligo.runner.store.Runs;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredRun;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "wait", description = "Wait for a run to end. Exits 0 if all of its jobs passed.", sortOptions = false)
final class WaitCommand implements Subcommand {
    @Parameters(
            arity = "0..1",
            paramLabel = "RUN",
            description = "The run's name, or a part that only its name has. Default: the latest.")
    Optional<String> named = Optional.empty();

    @Option(
            names = {"-r", "--run"},
            paramLabel = "RUN",
            description = "Another way to name the run.")
    Optional<String> run = Optional.empty();

    @Option(
            names = "--timeout",
            paramLabel = "TIME",
            description =
                    "Give up, with exit code 3, after this long. Default: after max_job_time and half an hour with no change.")
    Optional<Duration> timeout = Optional.empty();

    @Override
    public ExitCode run(Workspace workspace, Terminal terminal) throws InterruptedException {
        return await(
                workspace
                        .store()
                        .runs()
                        .find(named.or(() -> run).orElse(Runs.LATEST))
                        .name(),
                timeout,
                workspace,
                terminal);
    }

    static ExitCode await(String name, Optional<Duration> timeout, Workspace workspace, Terminal terminal)
            throws InterruptedException {
        Store store = workspace.store().withTimeout(Duration.ofMinutes(30));
        Duration timeLimit = timeout.orElse(workspace.site().maxJobTime().plusMinutes(30));
        Deadline deadline = Deadline.after(timeLimit);
        String shown = "";
        for (StoredRun run = store.runs().find(name);
                run.endedAt().isEmpty();
                run = store.runs().find(name)) {
            if (!run.tally().equals(shown)) {
                shown = run.tally();
                terminal.progress(shown);
                deadline = timeout.isPresent() ? deadline : Deadline.after(timeLimit);
            }
            if (!deadline.pause(Duration.ofMillis(500))) {
                throw new UnavailableException("Gave up waiting for " + name + " after " + deadline
                        + ". The run continues; see 'loligo queue --workers'.");
            }
            workspace.recovery().endAbandonedRuns();
        }
        Results results = Results.find(name, store);
        results.jobs()
                .forEach(job -> terminal.result(job.status().word() + " "
                        + store.jobs()
                                .place(job)
                                .directory()
                                .map(Path::toString)
                                .orElse("-") + " " + job.description()));
        ResultsText.summary(results).lines().forEach(terminal::result);
        terminal.result(ResultsText.subject(results.run()));
        return results.run().status() == Status.PASS ? ExitCode.PASSED : ExitCode.FAILED;
    }
}

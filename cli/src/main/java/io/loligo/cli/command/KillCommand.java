package io.loligo.cli.command;

import io.loligo.cli.terminal.ExitCode;
import io.loligo.cli.terminal.Terminal;
import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.runner.app.KillJobs;
import io.loligo.runner.app.Workspace;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredRun;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "kill",
        description = "Stop a run, or some of its jobs, on whatever host they run. They are unwound, and end as dead.",
        sortOptions = false,
        abbreviateSynopsis = true)
final class KillCommand implements Subcommand {
    @Parameters(
            arity = "0..1",
            paramLabel = "RUN[/JOB]",
            description = "The run's name, a part that only its name has, or 'latest'.")
    Optional<String> named = Optional.empty();

    @Option(
            names = {"-r", "--run", "-J", "--jobspec"},
            paramLabel = "RUN[/JOB]",
            description = "Another way to name the run.")
    Optional<String> run = Optional.empty();

    @Option(
            names = {"-j", "--job"},
            arity = "1..*",
            paramLabel = "ID",
            description = "Only these jobs.")
    List<Integer> jobs = new ArrayList<>();

    @Option(
            names = {"-p", "--preserve-queue"},
            description = "Only the jobs that have started.")
    boolean onlyStarted;

    @Option(
            names = {"-o", "--owner"},
            paramLabel = "NAME",
            description = "Fail unless the run has this owner.")
    Optional<String> owner = Optional.empty();

    @Override
    public ExitCode run(Workspace workspace, Terminal terminal) {
        String[] parts = named.or(() -> run)
                .orElseThrow(() -> new InputException("Name the run. 'loligo ls' lists them."))
                .split("/(?=[0-9]{1,9}$)", 2);
        Store store = workspace.store();
        StoredRun found = store.runs().find(parts[0]);
        if (owner.filter(name -> !name.equals(found.info().owner())).isPresent()) {
            throw new InputException(
                    "The run " + found.name() + " is " + found.info().owner() + "'s.");
        }
        Stream.of(parts).skip(1).map(Integer::valueOf).forEach(jobs::add);
        int unfinished =
                new KillJobs(store).run(new KillJobs.Request(found, jobs, onlyStarted, workspace.defaultOwner()));
        terminal.result(
                unfinished == 0
                        ? "Nothing to kill: it has ended."
                        : "Killing " + Words.count(unfinished, "job") + " of " + found.name() + ".");
        return ExitCode.PASSED;
    }
}

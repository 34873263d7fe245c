package io.loligo.cli.command;

import io.loligo.cli.terminal.ExitCode;
import io.loligo.cli.terminal.Terminal;
import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.runner.app.Workspace;
import io.loligo.runner.results.ArchivedJob;
import io.loligo.runner.results.ArchivedRun;
import io.loligo.runner.results.report.JobRefused;
import io.loligo.runner.results.report.Paddles;
import io.loligo.runner.store.Store;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "report",
        description = "Post archived runs to a paddles server, or import them into the store.",
        sortOptions = false,
        abbreviateSynopsis = true)
final class ReportCommand implements Subcommand {
    @Option(
            names = "--import",
            paramLabel = "DIR",
            description =
                    "Import a run's directory, or all runs in DIR, into the store. The files stay where they are.")
    Optional<Path> imported = Optional.empty();

    @Option(
            names = {"-r", "--run"},
            arity = "1..*",
            paramLabel = "RUN",
            description = "The runs to post.")
    List<String> runs = new ArrayList<>();

    @Option(
            names = {"-j", "--job"},
            arity = "1..*",
            paramLabel = "ID",
            description = "Post only these jobs, even if the server already has the run.")
    Set<Integer> jobs = new HashSet<>();

    @Option(names = "--all-runs", description = "Post every run in the archive.")
    boolean all;

    @Option(
            names = {"-a", "--archive"},
            paramLabel = "DIR",
            description = "Where the runs are. Default: Loligo's own archive.")
    Optional<Path> archive = Optional.empty();

    @Option(
            names = {"-s", "--server"},
            paramLabel = "URL",
            description = "The paddles server. Default: the site's results_server.")
    Optional<String> server = Optional.empty();

    @Option(
            names = {"-R", "--refresh"},
            description = "Also post runs that the server already has.")
    boolean refresh;

    @Option(
            names = {"-D", "--dead"},
            description = "Report jobs that have no result as dead. It implies --refresh.")
    boolean dead;

    /**
     * Accepted and ignored. Loligo saves no position to resume from, since it skips runs that the server already has.
     */
    @Option(
            names = {"-n", "--no-save"},
            hidden = true)
    boolean noSave;

    @Override
    public ExitCode run(Workspace workspace, Terminal terminal) throws InterruptedException {
        if (imported.isPresent()) {
            return importAll(imported.get(), workspace.store(), terminal);
        } else if (runs.isEmpty() != all) {
            throw new InputException("Give one of --run RUN, --all-runs and --import DIR.");
        }
        Paddles paddles = new Paddles(
                server.or(workspace.site().reports()::paddles)
                        .orElseThrow(() -> new InputException(
                                "Name the paddles server with --server, or as results_server in the site file.")),
                workspace.store());
        List<String> places = all
                ? ArchivedRun.within(archive.orElse(workspace.home().archive())).stream()
                        .map(Path::toString)
                        .toList()
                : runs.stream()
                        .map(run -> archive.map(parent -> parent.resolve(run).toString())
                                .orElse(run))
                        .toList();
        ExitCode result = ExitCode.PASSED;
        for (String place : places) {
            try {
                post(ArchivedRun.find(place, workspace.store()), paddles, terminal);
            } catch (JobRefused e) {
                terminal.error(Words.cause(e));
                result = ExitCode.UNAVAILABLE;
            }
        }
        return result;
    }

    private void post(ArchivedRun run, Paddles paddles, Terminal terminal) throws InterruptedException {
        String name = run.run().name();
        List<ArchivedJob> chosen = run.jobs().stream()
                .filter(job -> jobs.isEmpty() || jobs.contains(job.id()))
                .toList();
        if (chosen.size() < jobs.size()) {
            throw new InputException("The run " + name + " does not have all of the jobs " + jobs
                    + ". 'loligo ls' lists those that it has.");
        } else if (!refresh && !dead && jobs.isEmpty()) {
            chosen = paddles.unknownAmong(chosen, name);
        }
        if (chosen.isEmpty()) {
            terminal.result("Skipped " + name + ", which the server knows. --refresh posts it again.");
            return;
        }
        paddles.post(chosen, name, dead);
        terminal.result("Posted " + Words.count(chosen.size(), "job") + " of " + name + ".");
    }

    private static ExitCode importAll(Path directory, Store store, Terminal terminal) {
        List<Path> found = ArchivedRun.within(directory);
        List<String> problems = new ArrayList<>();
        for (Path place : found.isEmpty() ? List.of(directory) : found) {
            try {
                ArchivedRun run = ArchivedRun.read(place);
                run.importInto(store);
                terminal.result("Imported " + run.run().name() + ": "
                        + store.runs().find(run.run().name()).tally() + ".");
            } catch (InputException e) {
                problems.addAll(e.problems());
            }
        }
        InputException.throwIfAny(problems);
        return ExitCode.PASSED;
    }
}

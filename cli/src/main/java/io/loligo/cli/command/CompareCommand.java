package io.loligo.cli.command;

import io.loligo.cli.terminal.ExitCode;
import io.loligo.cli.terminal.Terminal;
import io.loligo.runner.app.Workspace;
import io.loligo.runner.results.Comparison;
import io.loligo.runner.results.Results;
import io.loligo.runner.results.report.ResultsJson;
import io.loligo.runner.store.StoredJob;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "compare",
        description = "List what broke and what was fixed between two runs. Exits 1 if anything broke.",
        sortOptions = false)
final class CompareCommand implements Subcommand {
    @Parameters(index = "0", paramLabel = "RUN_A", description = "The earlier run: its directory or name.")
    String first = "";

    @Parameters(index = "1", paramLabel = "RUN_B", description = "The later one.")
    String second = "";

    @Option(names = "--json", description = "Print an array of jobs for each kind of change.")
    boolean json;

    @Override
    public ExitCode run(Workspace workspace, Terminal terminal) {
        Comparison comparison = Comparison.of(
                Results.find(first, workspace.store()).jobs(),
                Results.find(second, workspace.store()).jobs());
        if (json) {
            terminal.json(ResultsJson.changes(comparison));
        } else {
            comparison.changes().forEach((kind, changes) -> show(kind, changes, terminal));
        }
        return comparison.of(Comparison.Kind.BROKE).isEmpty() ? ExitCode.PASSED : ExitCode.FAILED;
    }

    private static void show(Comparison.Kind kind, List<Comparison.Change> changes, Terminal terminal) {
        if (!changes.isEmpty() || kind == Comparison.Kind.BROKE || kind == Comparison.Kind.FIXED) {
            terminal.result(kind.title() + ": " + changes.size());
        }
        for (Comparison.Change change : kind == Comparison.Kind.STILL_PASSES ? List.<Comparison.Change>of() : changes) {
            StoredJob job = change.job();
            terminal.result("  " + job.description()
                    + (job.isFailure() ? "\n" + job.detail().indent(6).stripTrailing() : ""));
        }
    }
}

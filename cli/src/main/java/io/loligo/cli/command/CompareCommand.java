package io.loligo.cli.command;

import io.loligo.cli.terminal.ExitCode;
import io.loligo.cli.terminal.Terminal;
import io.loligo.runner.app.Workspace;
import io.loligo.runner.results.Comparison;
import io.loligo.runner.results.RunSource;
import io.loligo.runner.results.report.ResultsJson;
import io.loligo.runner.results.report.ResultsText;
import io.loligo.runner.store.StoredJob;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "compare",
        description =
                "List the jobs and test cases that broke or were fixed between two runs, and the metrics that got worse. Exits 1 if a job broke.",
        sortOptions = false)
final class CompareCommand implements Subcommand {
    private static final int MAX_CASES = 50;

    @Parameters(index = "0", paramLabel = "RUN_A", description = "The earlier run: its directory or name.")
    String first = "";

    @Parameters(index = "1", paramLabel = "RUN_B", description = "The later run.")
    String second = "";

    @Option(names = "--json", description = "Print an array of jobs for each kind of change.")
    boolean json;

    @Override
    public ExitCode run(Workspace workspace, Terminal terminal) {
        Comparison comparison =
                Comparison.of(RunSource.find(first, workspace.store()), RunSource.find(second, workspace.store()));
        if (json) {
            terminal.json(ResultsJson.changes(comparison));
        } else {
            comparison.changes().forEach((kind, changes) -> show(kind, changes, terminal));
            ResultsText.regressions(comparison.regressions()).lines().forEach(terminal::result);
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
            showCases("broke", change.brokenCases(), terminal);
            showCases("fixed", change.fixedCases(), terminal);
        }
    }

    private static void showCases(String change, List<String> names, Terminal terminal) {
        names.stream().limit(MAX_CASES).forEach(name -> terminal.result("      " + change + ": " + name));
        if (names.size() > MAX_CASES) {
            terminal.result("      and " + (names.size() - MAX_CASES) + " more; --json lists them all");
        }
    }
}

package io.loligo.cli.command;

import io.loligo.cli.terminal.ExitCode;
import io.loligo.cli.terminal.Terminal;
import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.runner.app.Workspace;
import io.loligo.runner.archive.SavedVerdicts;
import io.loligo.runner.schedule.Recovery;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoreCopy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "store",
        description =
                "Copy this home's SQLite store into PostgreSQL: runs, the queue and the inventory. The file stays as it is.",
        sortOptions = false,
        customSynopsis = "loligo store copy [--from FILE] [URL]")
final class StoreCommand implements Subcommand {
    enum Action {
        COPY
    }

    @Parameters(index = "0", paramLabel = "copy", description = "The only action.")
    Action action = Action.COPY;

    @Parameters(
            index = "1",
            arity = "0..1",
            paramLabel = "URL",
            description = "A JDBC URL. Default: the site's store, or LOLIGO_STORE.")
    Optional<String> url = Optional.empty();

    @Option(
            names = "--from",
            paramLabel = "FILE",
            description = "The SQLite file to copy. Default: store.db in LOLIGO_HOME.")
    Optional<Path> file = Optional.empty();

    @Override
    public ExitCode run(Workspace workspace, Terminal terminal) {
        Path source = file.orElse(workspace.home().store());
        if (!Files.isRegularFile(source)) {
            throw new InputException("There is no store at " + source + ". Name it with --from.");
        }
        String target = url.or(workspace.site().lab()::store)
                .orElseThrow(() -> new InputException("Give the URL of the PostgreSQL database to copy to."));
        try (Store from = new Store(source);
                Store to = new Store(target, workspace.home())) {
            new Recovery(from, new SavedVerdicts(), terminal::progress).endAbandonedRuns();
            Map<String, Long> rows = StoreCopy.copy(from, to);
            terminal.result("Copied " + Words.count(rows.getOrDefault("runs", 0L), "run") + " with "
                    + Words.count(rows.getOrDefault("jobs", 0L), "job") + ", and "
                    + Words.count(rows.getOrDefault("hosts", 0L), "machine") + ".");
        }
        return ExitCode.PASSED;
    }
}

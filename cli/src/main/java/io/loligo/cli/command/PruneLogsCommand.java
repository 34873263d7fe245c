package io.loligo.cli.command;

import io.loligo.cli.terminal.ExitCode;
import io.loligo.cli.terminal.Terminal;
import io.loligo.runner.app.Workspace;
import io.loligo.runner.results.Pruning;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "prune-logs",
        description =
                "Delete and compress old results. Ages are in days; a negative one turns its rule off. A file called .preserve protects its run or job.",
        sortOptions = false)
final class PruneLogsCommand implements Subcommand {
    @Option(
            names = {"-a", "--archive"},
            paramLabel = "DIR",
            description = "The directory of runs. Default: Loligo's own archive.")
    Optional<Path> archive = Optional.empty();

    @Option(
            names = {"-p", "--pass"},
            paramLabel = "DAYS",
            description = "Delete jobs that passed. Default: 14.")
    int passed = 14;

    @Option(
            names = {"-f", "--fail"},
            paramLabel = "DAYS",
            description = "Delete jobs that did not pass. Default: -1.")
    int failed = -1;

    @Option(
            names = {"-r", "--remotes"},
            paramLabel = "DAYS",
            description = "Delete remote/ and data/. Default: 60.")
    int remotes = 60;

    @Option(
            names = {"-z", "--compress"},
            paramLabel = "DAYS",
            description = "Compress teuthology.log. Default: 30.")
    int compress = 30;

    @Option(names = "--dry-run", description = "Only say what would be done.")
    boolean dryRun;

    @Override
    public ExitCode run(Workspace workspace, Terminal terminal) throws InterruptedException {
        List<String> troubles = new Pruning(passed, failed, remotes, compress, dryRun)
                .run(archive.orElse(workspace.home().archive()), terminal::result);
        troubles.forEach(terminal::error);
        return troubles.isEmpty() ? ExitCode.PASSED : ExitCode.UNAVAILABLE;
    }
}

package io.loligo.cli.command;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.loligo.cli.terminal.ExitCode;
import io.loligo.cli.terminal.Terminal;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.system.LocalProgram;
import io.loligo.runner.app.Workspace;
import io.loligo.runner.archive.AtomicFile;
import io.loligo.runner.results.ArchivedRun;
import io.loligo.runner.results.Coverage;
import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "coverage",
        description = "Merge the lcov traces (*.lcov, *.info, also gzipped) that a run's jobs left in their archives.",
        sortOptions = false)
final class CoverageCommand implements Subcommand {
    @Parameters(paramLabel = "RUN", description = "A run's directory or name.")
    String run = "";

    @Option(
            names = {"-o", "--lcov-output"},
            paramLabel = "DIR",
            description =
                    "Where to write <job>.lcov, total.lcov and coverage.log. Default: coverage/ in the run's directory.")
    Optional<Path> output = Optional.empty();

    @Option(
            names = "--html-output",
            paramLabel = "DIR",
            description = "Also make pages in DIR/total, with lcov's genhtml.")
    Optional<Path> html = Optional.empty();

    @Option(names = "--json", description = "Print the figures by job, and their total.")
    boolean json;

    @Override
    public ExitCode run(Workspace workspace, Terminal terminal) throws InterruptedException {
        ArchivedRun archived = ArchivedRun.find(run, workspace.store());
        Path directory = output.orElse(archived.run().archive().resolve("coverage"));
        Map<String, Map<String, Coverage.Figure>> figures = Coverage.merge(archived, directory);
        List<String> lines = figures.entrySet().stream()
                .map(each -> each.getKey() + ": "
                        + each.getValue().entrySet().stream()
                                .map(figure -> figure.getKey() + " " + figure.getValue())
                                .collect(joining(", ")))
                .toList();
        AtomicFile.write(directory.resolve("coverage.log"), String.join("\n", lines) + "\n");
        if (json) {
            terminal.json(figures);
        } else {
            lines.forEach(terminal::result);
        }
        if (html.isPresent()) {
            ByteArrayOutputStream said = new ByteArrayOutputStream();
            ProcessBuilder genhtml = new ProcessBuilder(
                    "genhtml",
                    "--no-source",
                    "-o",
                    html.get().resolve("total").toAbsolutePath().toString(),
                    directory.resolve("total.lcov").toAbsolutePath().toString());
            if (LocalProgram.run(genhtml, said, said, Duration.ofHours(1)) != 0) {
                throw new UnavailableException(
                        "genhtml failed: " + said.toString(UTF_8).strip());
            }
        }
        return ExitCode.PASSED;
    }
}

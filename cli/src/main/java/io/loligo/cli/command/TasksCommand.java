package io.loligo.cli.command;

import io.loligo.cli.terminal.ExitCode;
import io.loligo.cli.terminal.Terminal;
import io.loligo.facets.suite.SuitePath;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Origin;
import io.loligo.facets.yaml.Scalar;
import io.loligo.runner.app.Workspace;
import io.loligo.runner.plan.Catalog;
import io.loligo.runner.plan.JobFiles;
import io.loligo.runner.task.Task;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "tasks", description = "List the tasks that a job can use, or explain one.", sortOptions = false)
final class TasksCommand implements Subcommand {
    @Parameters(arity = "0..1", paramLabel = "NAME", description = "The task to explain.")
    Optional<String> name = Optional.empty();

    @Option(
            names = {"--suite-path", "--suite-dir"},
            paramLabel = "DIR",
            description = "Include the suite's own tasks. Default: the working directory.")
    Path suitePath = Path.of(".");

    @Option(names = "--json", description = "Print an array of objects with name, summary and help.")
    boolean json;

    @Override
    public ExitCode run(Workspace workspace, Terminal terminal) throws InterruptedException {
        Mapping job = Mapping.EMPTY.with(
                SuitePath.KEY,
                JobFiles.suitePath(Optional.of(suitePath), Mapping.EMPTY, List.of(), workspace.home())
                        .orElseThrow());
        Map<String, String> help;
        try (Catalog catalog = workspace.catalog()) {
            if (name.isPresent()) {
                Task task = catalog.find(new Scalar.Text(name.get(), new Origin("tasks", 0)), job);
                help = Map.of(task.name(), task.help());
            } else {
                help = catalog.help(job);
            }
        }
        if (json) {
            terminal.json(help.entrySet().stream()
                    .map(task ->
                            Map.of("name", task.getKey(), "summary", summary(task.getValue()), "help", task.getValue()))
                    .toList());
        } else if (name.isPresent()) {
            help.values().forEach(text -> terminal.result(text.stripTrailing()));
        } else {
            help.forEach((task, text) -> terminal.result("%-24s %s".formatted(task, summary(text))));
        }
        return ExitCode.PASSED;
    }

    private static String summary(String help) {
        return help.lines().findFirst().orElse("");
    }
}

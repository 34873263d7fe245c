package io.loligo.cli.command;

import io.loligo.cli.terminal.ExitCode;
import io.loligo.cli.terminal.Terminal;
import io.loligo.facets.InputException;
import io.loligo.facets.yaml.Fields;
import io.loligo.facets.yaml.Mapping;
import io.loligo.runner.app.UserOutput;
import io.loligo.runner.app.Workspace;
import io.loligo.runner.archive.AtomicFile;
import io.loligo.runner.plan.Schemas;
import io.loligo.runner.task.Script;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "init", description = "Write a small suite to start from, with a schema for your editor.")
final class InitCommand implements Subcommand {
    private static final List<String> FILES =
            List.of("%", "cluster.yaml", "size/large.yaml", "size/small.yaml", "test.yaml");
    private static final String SCHEMA = ".job.schema.json";

    @Parameters(paramLabel = "DIR", description = "A new or empty directory.")
    Path directory = Path.of("");

    @Override
    public ExitCode run(Workspace workspace, Terminal terminal) {
        if (Files.exists(directory)
                && !Optional.ofNullable(directory.toFile().list((any, name) -> !name.equals(".git")))
                        .filter(names -> names.length == 0)
                        .isPresent()) {
            throw new InputException(directory + " is not an empty directory. Name a new one.");
        }
        for (String name : FILES) {
            String hint = "# yaml-language-server: $schema=" + (name.contains("/") ? "../" : "") + SCHEMA + "\n";
            AtomicFile.write(
                    directory.resolve(name),
                    name.equals("%")
                            ? ""
                            : hint
                                    + Script.of(InitCommand.class, "starter/" + name)
                                            .text());
        }
        AtomicFile.write(
                directory.resolve(SCHEMA),
                Fields.json(Schemas.job(workspace.catalog().of(Mapping.EMPTY).values())));
        terminal.result("Wrote a suite of 2 jobs. To run it on this machine:\n  " + UserOutput.program()
                + " openstack --cloud local --teardown --suite "
                + io.loligo.runner.task.Command.quote(directory.toString()));
        return ExitCode.PASSED;
    }
}

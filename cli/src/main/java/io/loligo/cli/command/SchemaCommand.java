package io.loligo.cli.command;

import io.loligo.cli.terminal.ExitCode;
import io.loligo.cli.terminal.Terminal;
import io.loligo.facets.yaml.Mapping;
import io.loligo.runner.app.Workspace;
import io.loligo.runner.plan.Schemas;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "schema", description = "Print a JSON Schema, with which an editor completes job or site files.")
final class SchemaCommand implements Subcommand {
    enum Kind {
        JOB,
        SITE
    }

    @Parameters(
            paramLabel = "job|site",
            description = "Which schema to print. The job schema includes the tasks in your site's task_path.")
    Kind kind = Kind.JOB;

    @Override
    public ExitCode run(Workspace workspace, Terminal terminal) {
        terminal.json(
                kind == Kind.SITE
                        ? Schemas.site()
                        : Schemas.job(workspace.catalog().of(Mapping.EMPTY).values()));
        return ExitCode.PASSED;
    }
}

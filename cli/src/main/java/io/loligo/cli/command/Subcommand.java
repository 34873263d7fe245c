package io.loligo.cli.command;

import io.loligo.cli.terminal.ExitCode;
import io.loligo.cli.terminal.Terminal;
import io.loligo.runner.app.Workspace;

/** One of Loligo's commands, with its flags filled in. */
public interface Subcommand {
    ExitCode run(Workspace workspace, Terminal terminal) throws InterruptedException;
}

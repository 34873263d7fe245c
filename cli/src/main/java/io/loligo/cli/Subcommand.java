package io.loligo.cli;

import io.loligo.runner.app.Workspace;

/** One of Loligo's commands, with its flags filled in. */
interface Subcommand {
    ExitCode run(Workspace workspace) throws InterruptedException;
}

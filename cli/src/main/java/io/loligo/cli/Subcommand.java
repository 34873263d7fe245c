package io.loligo.cli;

/** One of Loligo's commands, with its flags filled in. */
interface Subcommand {
    ExitCode run(Workspace workspace) throws InterruptedException;
}

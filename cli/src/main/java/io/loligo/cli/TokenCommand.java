package io.loligo.cli;

import picocli.CommandLine.Command;

@Command(name = "token", description = "Print the token that the page asks for.")
final class TokenCommand implements Subcommand {
    @Override
    public ExitCode run(Workspace workspace) {
        Terminal.result(workspace.home.pageToken());
        return ExitCode.PASSED;
    }
}

package io.loligo.cli.command;

import io.loligo.cli.terminal.ExitCode;
import io.loligo.cli.terminal.Terminal;
import io.loligo.runner.app.Workspace;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "token", description = "Print the token that the page asks for.")
final class TokenCommand implements Subcommand {
    @Option(
            names = "--owner",
            paramLabel = "NAME",
            description =
                    "Create a token for this person, replacing their previous one. It works on every page that uses this store.")
    Optional<String> owner = Optional.empty();

    @Option(names = "--revoke", paramLabel = "NAME", description = "Revoke this person's token.")
    Optional<String> revoked = Optional.empty();

    @Override
    public ExitCode run(Workspace workspace, Terminal terminal) {
        revoked.ifPresentOrElse(
                name -> workspace.store().accessTokens().revoke(name),
                () -> terminal.result(
                        owner.map(name -> workspace.store().accessTokens().newToken(name))
                                .orElseGet(workspace.home()::pageToken)));
        return ExitCode.PASSED;
    }
}

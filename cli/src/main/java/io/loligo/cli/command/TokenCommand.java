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
            description = "Make one for this person, in place of their last. It works on every page of the store.")
    Optional<String> owner = Optional.empty();

    @Option(names = "--revoke", paramLabel = "NAME", description = "End this person's.")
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

package io.loligo.cli.command;

import io.loligo.cli.terminal.ExitCode;
import io.loligo.cli.terminal.Interrupts;
import io.loligo.cli.terminal.Terminal;
import io.loligo.facets.InputException;
import io.loligo.runner.app.BackgroundServer;
import io.loligo.runner.app.PageAddress;
import io.loligo.runner.app.Workspace;
import io.loligo.runner.store.Store;
import io.loligo.web.AppActions;
import io.loligo.web.WebServer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "serve",
        description = "Show runs, jobs and logs in a browser. 'openstack' starts this by itself.",
        sortOptions = false)
final class ServeCommand implements Subcommand {
    @Option(
            names = "--listen",
            paramLabel = "ADDRESS",
            description =
                    "The address to listen on. Default: 127.0.0.1. Unless it is loopback, visitors need the token in the printed link.")
    String listen = "127.0.0.1";

    @Option(
            names = "--port",
            paramLabel = "PORT",
            description = "The port to listen on. Default: " + PageAddress.DEFAULT_PORT
                    + ". If it is taken, another is used.")
    Optional<Integer> port = Optional.empty();

    @Option(
            names = "--public",
            description = "Let anyone read without a token, on any address. Changes always need a token.")
    boolean isPublic;

    @Option(
            names = "--host-name",
            paramLabel = "NAME",
            description = "Another name by which visitors reach this host, such as a proxy's.")
    List<String> hostNames = new ArrayList<>();

    @Option(names = "--background", hidden = true)
    boolean background;

    @Override
    public ExitCode run(Workspace workspace, Terminal terminal) throws InterruptedException {
        if (port.filter(number -> number < 0 || number > 65535).isPresent()) {
            throw new InputException("--port must be from 0 to 65535.");
        }
        Optional<BackgroundServer.Claim> claim = workspace.page().claim();
        if (background && claim.isEmpty()) {
            return ExitCode.PASSED;
        }
        Store store = workspace.store().withTimeout(Duration.ofSeconds(2));
        int wanted = port.or(() -> claim.filter(any -> background).flatMap(BackgroundServer.Claim::previousPort))
                .orElse(PageAddress.DEFAULT_PORT);
        try (WebServer server = new WebServer(
                store,
                new WebServer.Settings(
                        listen, wanted, workspace.home().pageToken(), workspace.defaultOwner(), isPublic, hostNames),
                new AppActions(workspace))) {
            terminal.result(server.url().toString());
            if (!background) {
                server.announce();
            }
            if (claim.isPresent()) {
                claim.get()
                        .serve(
                                server.url(),
                                background,
                                () -> server.idleTime().compareTo(BackgroundServer.IDLE_LIMIT) > 0
                                        && store.runs().unended().isEmpty());
            } else {
                Thread.sleep(Long.MAX_VALUE);
            }
        }
        return Interrupts.wasSent() ? ExitCode.INTERRUPTED : ExitCode.PASSED;
    }
}

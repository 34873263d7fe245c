package io.loligo.cli.command;

import io.loligo.cli.terminal.ExitCode;
import io.loligo.cli.terminal.Terminal;
import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.local.LocalCloud;
import io.loligo.runner.app.BackgroundServer;
import io.loligo.runner.app.Workspace;
import java.io.IOException;
import java.net.BindException;
import java.nio.file.Path;
import java.util.Optional;
import picocli.CommandLine.Command;

/** The process behind {@code --cloud local}. */
@Command(name = "local-cloud", hidden = true)
final class LocalCloudCommand implements Subcommand {
    @Override
    public ExitCode run(Workspace workspace, Terminal terminal) throws InterruptedException {
        BackgroundServer service = workspace.localCloud();
        Optional<BackgroundServer.Claim> claim = service.claim();
        if (claim.isEmpty()) {
            return ExitCode.PASSED;
        }
        // The local cloud's machines never outlive it, so remove any records that a killed one left in the store.
        forgetMachines(workspace);
        try (LocalCloud cloud = start(
                service.directory(),
                claim.get().previousPort().orElse(0),
                LocalCloud.Settings.of(workspace.site().localCloud()))) {
            claim.get()
                    .serve(
                            cloud.url(),
                            true,
                            () -> cloud.idleTime().compareTo(BackgroundServer.IDLE_LIMIT) > 0 && cloud.isEmpty());
        } catch (IOException e) {
            throw new UnavailableException("The local cloud failed: " + Words.cause(e) + ".", e);
        }
        forgetMachines(workspace);
        return ExitCode.PASSED;
    }

    private static void forgetMachines(Workspace workspace) {
        workspace.ifStoreWorks(store -> {
            store.machines().allGoneFrom(LocalCloud.NAME);
            return true;
        });
    }

    private static LocalCloud start(Path directory, int port, LocalCloud.Settings settings) throws IOException {
        try {
            return new LocalCloud(directory, port, settings);
        } catch (BindException e) {
            return new LocalCloud(directory, 0, settings);
        }
    }
}

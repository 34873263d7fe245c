package io.loligo.cli.terminal;

import io.loligo.provisioner.system.PrivateFiles;
import io.loligo.runner.app.BackgroundServer;
import io.loligo.runner.app.Workspace;
import io.loligo.runner.archive.AtomicFile;
import io.loligo.runner.archive.LogFollower;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Runs this command again in the background, and returns once its run has started. */
public final class Detached {
    private static final String STARTED_FILE = "LOLIGO_STARTED_FILE";

    private Detached() {}

    public static boolean isThis(Workspace workspace) {
        return workspace.environment().get(STARTED_FILE).isPresent();
    }

    /** Tells the foreground process that the run has started. Does nothing unless this is the background process. */
    static void announceStart(Workspace workspace) {
        workspace.environment().get(STARTED_FILE).ifPresent(file -> AtomicFile.write(Path.of(file), ""));
    }

    /**
     * Starts the background process, and echoes its output until its run has started. There is no timeout here, because
     * that process's waits have their own deadlines.
     */
    public static ExitCode start(List<String> arguments, Workspace workspace, Terminal terminal)
            throws InterruptedException {
        try {
            Path log = Files.createTempFile(
                    PrivateFiles.directory(workspace.home().directory().resolve("detached")), "", ".log");
            Path started = Path.of(log + ".started");
            ProcessBuilder builder = BackgroundServer.inOwnSession(
                    workspace
                            .environment()
                            .get("LOLIGO_JAVA_OPTIONS")
                            .map(options -> List.of(options.strip().split("\\s+")))
                            .orElse(List.of()),
                    arguments,
                    log);
            builder.environment().put(STARTED_FILE, started.toString());
            Process process = builder.start();
            LogFollower output = new LogFollower(log);
            try {
                for (boolean over = false; !over; ) {
                    over = Files.exists(started) || process.waitFor(50, TimeUnit.MILLISECONDS);
                    output.more().lines().forEach(terminal::progress);
                }
            } catch (InterruptedException e) {
                process.destroy();
                throw e;
            }
            if (!Files.deleteIfExists(started)) {
                Files.delete(log);
                return new ExitCode(process.exitValue());
            }
            terminal.result("The run goes on in the background, as process " + process.pid() + ". Its output is in "
                    + log + ".");
            return ExitCode.PASSED;
        } catch (IOException e) {
            throw workspace.home().unusable(e);
        }
    }
}

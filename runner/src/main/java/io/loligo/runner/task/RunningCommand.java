package io.loligo.runner.task;

import java.io.OutputStream;
import java.util.Optional;

/** A command that {@link Node#start} has started. However it ends, that fails nothing by itself. */
public interface RunningCommand {
    /**
     * Where one of the command's two output streams goes.
     *
     * @param logger the name under which its lines are logged; if empty, they are not
     * @param copy gets the exact bytes, on the network's thread, so it must not wait for anything
     */
    record Output(Optional<String> logger, OutputStream copy) {}

    /** The command's standard input, which stays open until it is closed here. */
    OutputStream input();

    /** Waits for the command and its output. An interrupt ends only the wait. */
    Exit await() throws InterruptedException;

    /** The last lines that were logged. */
    String lastOutput();

    /** For a reader that has fallen behind. A few more megabytes may still arrive, and then the command has to wait. */
    void pauseOutput(boolean paused);

    /** Ends the command and its children, and waits for that. */
    void stop() throws InterruptedException;
}

package io.loligo.runner.task;

import java.io.OutputStream;
import java.util.Optional;

/** A command that {@link Node#start} has started. Its failure does not fail the job; the caller checks the exit. */
public interface RunningCommand {
    /**
     * Where one of the command's two output streams goes.
     *
     * @param logger the logger name for the stream's lines, or empty to leave them out of the log
     * @param copy receives the exact bytes on the network thread, so it must not block
     */
    record Output(Optional<String> logger, OutputStream copy) {}

    /** Returns the command's standard input, which stays open until the caller closes it. */
    OutputStream input();

    /** Waits for the command to exit and its output to arrive. An interrupt ends the wait, but not the command. */
    Exit await() throws InterruptedException;

    /** The last lines that were logged. */
    String lastOutput();

    /**
     * Pauses or resumes the command's output, for a reader that has fallen behind. A few more megabytes may arrive
     * after a pause, and then the command blocks.
     */
    void pauseOutput(boolean paused);

    /** Stops the command and its children, and waits until they have exited. */
    void stop() throws InterruptedException;
}

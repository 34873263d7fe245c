package io.loligo.cli.terminal;

import io.loligo.runner.Event;
import io.loligo.runner.Status;
import io.loligo.runner.archive.LogFollower;
import java.nio.file.Path;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** Shows the log of a run's only job on standard error, as it is written. */
final class LogEcho implements Event.Listener, AutoCloseable {
    private final ScheduledExecutorService clock = Executors.newSingleThreadScheduledExecutor();
    private final LogFollower log;
    private final Terminal terminal;
    private boolean begun;

    @SuppressWarnings("FutureReturnValueIgnored") // The task ends only when its executor is shut down.
    LogEcho(Path file, Terminal terminal) {
        this.terminal = terminal;
        this.log = new LogFollower(file);
        terminal.beforeLending(this::catchUp);
        clock.scheduleWithFixedDelay(this::catchUp, 0, 100, TimeUnit.MILLISECONDS);
    }

    /**
     * Starts echoing once the job has begun. While it waits for machines it has no log, and the file may still be an
     * earlier job's.
     */
    @Override
    public synchronized void on(int job, Event event) {
        if (!begun && event instanceof Event.Entered entered && entered.status() == Status.WAITING) {
            terminal.progress("Waiting for " + entered.detail());
        } else if (!(event instanceof Event.Noted || event instanceof Event.Destroyed)) {
            begun = true;
        }
    }

    private void catchUp() {
        Interrupts.sayIfStopping(terminal);
        synchronized (log) {
            String lines = hasBegun() ? log.more() : "";
            if (!lines.isEmpty()) {
                terminal.progress(lines.substring(0, lines.length() - 1));
            }
        }
    }

    private synchronized boolean hasBegun() {
        return begun;
    }

    @Override
    public void close() {
        clock.shutdown();
        catchUp();
    }
}

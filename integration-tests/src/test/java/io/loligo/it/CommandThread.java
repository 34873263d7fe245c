package io.loligo.it;

import io.loligo.cli.Main;
import io.loligo.cli.terminal.Terminal;
import io.loligo.facets.Environment;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** A command of Loligo on a thread of this JVM, with the face of a process. Destroying it interrupts it, as SIGTERM does. */
final class CommandThread extends Process {
    private final Thread thread;
    private volatile int exitCode = -1;

    CommandThread(Environment environment, List<String> arguments, Path outFile, Path errFile) {
        thread = new Thread(() -> {
            try (OutputStream out = new FileOutputStream(outFile.toFile());
                    OutputStream err = new FileOutputStream(errFile.toFile())) {
                exitCode = Main.execute(environment, new Terminal(out, err, false), arguments.toArray(String[]::new));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
        thread.start();
    }

    @Override
    public int waitFor() throws InterruptedException {
        thread.join();
        return exitCode;
    }

    @Override
    public boolean waitFor(long limit, TimeUnit unit) throws InterruptedException {
        unit.timedJoin(thread, limit);
        return !thread.isAlive();
    }

    @Override
    public int exitValue() {
        if (thread.isAlive()) {
            throw new IllegalThreadStateException("The command is still running.");
        }
        return exitCode;
    }

    @Override
    public void destroy() {
        thread.interrupt();
    }

    @Override
    public OutputStream getOutputStream() {
        return OutputStream.nullOutputStream();
    }

    @Override
    public InputStream getInputStream() {
        return InputStream.nullInputStream();
    }

    @Override
    public InputStream getErrorStream() {
        return InputStream.nullInputStream();
    }
}

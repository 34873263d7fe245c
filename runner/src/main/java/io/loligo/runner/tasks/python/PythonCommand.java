package io.loligo.runner.tasks.python;

import static java.util.Objects.requireNonNull;

import io.loligo.facets.Words;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.Concurrent;
import io.loligo.runner.task.Exit;
import io.loligo.runner.task.LocalHost;
import io.loligo.runner.task.RunningCommand;
import java.io.ByteArrayInputStream;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.commons.io.function.IORunnable;
import org.jspecify.annotations.Nullable;

/** A command that a Python task has started. Python gets a copy of its output only if it asks for one. */
final class PythonCommand {
    /**
     * A command is paused while Python has more bytes of its output unread, so that neither process runs out of memory.
     */
    private static final long MAX_UNTAKEN = 4 << 20;

    private final long id;
    private final PythonProcess python;
    private final List<OutputStream> files = new ArrayList<>();
    private volatile @Nullable RunningCommand running;
    private volatile @Nullable String fileError;
    private long untaken;

    PythonCommand(long id, PythonProcess python) {
        this.id = id;
        this.python = python;
    }

    void start(PreparedNode node, Call.Run run) throws InterruptedException {
        running = node.node()
                .start(
                        Command.script(run.line())
                                .with("PATH", node.path())
                                .shownAs(LocalHost.withoutCredentials(run.line())),
                        output("stdout", run.stdout()),
                        output("stderr", run.stderr()));
        taken(0);
    }

    /** Sends the input, waits for the command to exit, and reports that to Python. An interrupt stops the command. */
    Exit finish(Call.Run run, byte[] input) {
        RunningCommand command = requireNonNull(running);
        Exit exit;
        try {
            if (!run.keepsInput()) {
                feed(run.inputFile(), input);
            }
            exit = command.await();
        } catch (InterruptedException e) {
            Concurrent.shielded(this::stop);
            exit = new Exit.Signal("TERM");
        }
        files.forEach(file -> onFile(file::close));
        python.send(new ToPython.Ended(
                id,
                exit instanceof Exit.Status status ? status.code() : null,
                exit instanceof Exit.Signal signal ? signal.name() : null,
                exit.isSuccess() ? "" : command.lastOutput(),
                fileError));
        return exit;
    }

    private void feed(@Nullable String file, byte[] input) throws InterruptedException {
        try (InputStream source = file == null ? new ByteArrayInputStream(input) : new FileInputStream(file)) {
            byte[] chunk;
            do {
                chunk = source.readNBytes(1 << 18);
            } while (chunk.length > 0 && offer(chunk));
        } catch (IOException e) {
            fileError = Words.cause(e);
        } finally {
            closeInput();
        }
    }

    /** Writes a chunk of input. Returns false if the command has exited, which it may do before reading everything. */
    private boolean offer(byte[] chunk) throws InterruptedException {
        try {
            write(chunk);
            return true;
        } catch (InterruptedIOException e) {
            throw new InterruptedException();
        } catch (IOException e) {
            return false;
        }
    }

    void write(byte[] data) throws IOException {
        OutputStream input = requireNonNull(running).input();
        input.write(data);
        input.flush();
    }

    void closeInput() {
        try {
            requireNonNull(running).input().close();
        } catch (IOException e) {
            // The command has exited or its connection is lost, which the wait for it will report.
        }
    }

    void stop() throws InterruptedException {
        requireNonNull(running).stop();
    }

    synchronized void taken(long count) {
        untaken -= count;
        Optional.ofNullable(running).ifPresent(command -> command.pauseOutput(untaken > MAX_UNTAKEN));
    }

    private RunningCommand.Output output(String stream, Call.Route route) {
        OutputStream copy = OutputStream.nullOutputStream();
        if (route.file() != null) {
            copy = toFile(route.file());
        } else if (route.captured()) {
            copy = chunks(chunk -> {
                python.send(new ToPython.Output(id, stream), chunk);
                taken(-chunk.length);
            });
        }
        return new RunningCommand.Output(Optional.ofNullable(route.logger()), copy);
    }

    /**
     * Returns a stream to a file. A write error is saved until the command ends, since throwing it on the network
     * thread would break the connection.
     */
    private OutputStream toFile(String path) {
        try {
            OutputStream file = new FileOutputStream(path);
            files.add(file);
            return chunks(chunk -> onFile(() -> file.write(chunk)));
        } catch (IOException e) {
            fileError = Words.cause(e);
            return OutputStream.nullOutputStream();
        }
    }

    private void onFile(IORunnable work) {
        try {
            work.run();
        } catch (IOException e) {
            fileError = "Cannot write the command's output to its file: " + Words.cause(e);
        }
    }

    private static OutputStream chunks(Consumer<byte[]> receiver) {
        return new OutputStream() {
            @Override
            public void write(int b) {
                receiver.accept(new byte[] {(byte) b});
            }

            @Override
            public void write(byte[] bytes, int offset, int length) {
                if (length > 0) {
                    receiver.accept(Arrays.copyOfRange(bytes, offset, offset + length));
                }
            }
        };
    }
}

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
    /** A command whose output Python has not taken is paused, so that it can fill neither process's memory. */
    private static final long MOST_UNTAKEN = 4 << 20;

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

    /** Sends the input, waits for the end, and tells Python of it. An interrupt ends the command. */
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

    /** False if the command has ended, which it may do without reading all of its input. */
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
            // It has ended or is lost, as the wait for it will tell.
        }
    }

    void stop() throws InterruptedException {
        requireNonNull(running).stop();
    }

    synchronized void taken(long count) {
        untaken -= count;
        Optional.ofNullable(running).ifPresent(command -> command.pauseOutput(untaken > MOST_UNTAKEN));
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

    /** An error is kept for the end, since on the network's thread it would break the link. */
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

package io.loligo.runner.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.loligo.facets.Words;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.archive.JobLog;
import io.loligo.runner.ssh.Connection;
import io.loligo.runner.ssh.Exit;
import io.loligo.runner.ssh.RemoteProcess;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.TaskFailure;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Runs commands on one machine, logs them, and words their failures as teuthology does. */
final class Shell implements AutoCloseable {
    private static final int MOST_OUTPUT = 16 << 20;

    private final Machine machine;
    private final Connection connection;
    private final JobLog log;
    private final String source;

    Shell(Machine machine, Connection connection, JobLog log) {
        this.machine = machine;
        this.connection = connection;
        this.log = log;
        this.source = "orchestra.run." + machine.name();
    }

    String hostKey() {
        return connection.hostKey();
    }

    void run(Command command) throws InterruptedException {
        Tail tail = new Tail();
        finish(command, start(command, tail.watching(log.lines(source + ".stdout")), tail), tail, () -> {});
    }

    String output(Command command) throws InterruptedException {
        AtomicReference<byte[]> output = new AtomicReference<>(new byte[0]);
        read(command, in -> {
            output.set(in.readNBytes(MOST_OUTPUT));
            if (in.read() >= 0) {
                throw new TaskFailure("Command printed more than " + MOST_OUTPUT + " bytes on " + machine.name() + ": '"
                        + command.text() + "'");
            }
        });
        return new String(requireNonNull(output.get()), UTF_8);
    }

    interface Reader {
        void read(InputStream standardOutput) throws IOException;
    }

    /** Runs a command while this thread reads its output. */
    void read(Command command, Reader reader) throws InterruptedException {
        Tail tail = new Tail();
        Pipe pipe = new Pipe();
        AtomicReference<IOException> unread = new AtomicReference<>();
        finish(command, start(command, pipe.sink(), tail), tail, () -> {
            try (InputStream in = pipe.source()) {
                reader.read(in);
            } catch (InterruptedIOException e) {
                throw new InterruptedException();
            } catch (IOException e) {
                unread.set(e);
            }
        });
        // Only now, since a failed command or a lost link is the better explanation of a stream that broke off.
        IOException failure = unread.get();
        if (failure != null) {
            throw new UnavailableException(
                    "Cannot take in the output of '" + command.text() + "' from " + machine.name() + ": "
                            + Words.cause(failure) + ".",
                    failure);
        }
    }

    private RemoteProcess start(Command command, OutputStream out, Tail tail) throws InterruptedException {
        if (Thread.interrupted()) {
            throw new InterruptedException();
        }
        List<String> words = new ArrayList<>(List.of("env"));
        command.variables().forEach((name, value) -> words.add(name + "=" + value));
        words.addAll(List.of("bash", "-c", command.text()));
        log.debug(source, "> " + (privilege(command).isEmpty() ? "" : "sudo ") + command.text());
        try {
            return connection.start(
                    "exec " + privilege(command) + Command.quote(words),
                    out,
                    tail.watching(log.lines(source + ".stderr")));
        } catch (IOException e) {
            throw lost(command, e);
        }
    }

    private void finish(Command command, RemoteProcess process, Tail tail, Concurrently.Action meanwhile)
            throws InterruptedException {
        Exit exit;
        try {
            meanwhile.run();
            exit = process.await();
        } catch (InterruptedException | RuntimeException e) {
            // As root in any case: the command may have used sudo itself.
            Concurrently.shielded(() -> {
                boolean gone = process.stop(privilege(command.asRoot())) || (!command.needsRoot() && process.stop(""));
                log.info(source, (gone ? "Stopped: " : "Could not make sure that this has stopped: ") + command.text());
            });
            throw e;
        }
        if (exit instanceof Exit.Lost) {
            throw lost(command, null);
        } else if (exit instanceof Exit.Signal signal) {
            throw new TaskFailure(
                    "Command crashed: '" + command.text() + "' (SIG" + signal.name() + " on " + machine.name() + ")",
                    tail.text());
        } else if (exit instanceof Exit.Status status && !exit.isSuccess()) {
            throw new TaskFailure(
                    "Command failed on " + machine.name() + " with status " + status.code() + ": '" + command.text()
                            + "'",
                    tail.text());
        }
    }

    private String privilege(Command command) {
        boolean sudo = command.needsRoot()
                && machine.kind() != Machine.Kind.SANDBOX
                && !machine.ssh().user().equals("root");
        return sudo ? "sudo -n " : "";
    }

    private UnavailableException lost(Command command, @Nullable IOException cause) {
        return new UnavailableException(
                "SSH connection to " + machine.name() + " was lost: '" + command.text() + "'", cause);
    }

    @Override
    public void close() {
        connection.close();
    }
}

package io.loligo.runner.remote;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.loligo.facets.Words;
import io.loligo.provisioner.system.Lines;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.archive.JobLog;
import io.loligo.runner.remote.ssh.RemoteProcess;
import io.loligo.runner.secrets.Redactor;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.Exit;
import io.loligo.runner.task.InfrastructureFailure;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.OutputTail;
import io.loligo.runner.task.RunningCommand;
import io.loligo.runner.task.TaskFailure;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.apache.commons.io.output.CloseShieldOutputStream;
import org.apache.commons.io.output.TeeOutputStream;
import org.jspecify.annotations.Nullable;

/** Runs commands on one machine, logs them, and reports failures in teuthology's wording. */
final class Shell {
    private static final int MAX_OUTPUT = 16 << 20;

    private final String name;
    private final Link link;
    private final JobLog log;
    private final String source;
    private final String guard;
    private final Deque<Command> running = new ConcurrentLinkedDeque<>();
    private volatile Map<String, String> secrets = Map.of();

    interface Reader {
        void read(InputStream standardOutput) throws IOException, InterruptedException;
    }

    /** What the calling thread does while the command runs. */
    private interface Meanwhile {
        void run(RemoteProcess process) throws IOException, InterruptedException;
    }

    /** The guard is shell code that goes before each command. */
    Shell(String name, Link link, JobLog log, String guard) {
        this.guard = guard;
        this.name = name;
        this.link = link;
        this.log = log;
        this.source = "orchestra.run." + name;
    }

    /** Each later command gets these secrets as variables, by way of its standard input. */
    void setSecrets(Map<String, String> values) {
        secrets = values;
    }

    /**
     * Returns the redactor for files that are fetched into the job's directory. Elsewhere a task may need them
     * unmasked.
     */
    Optional<Redactor> redactorFor(Path target) {
        return Optional.of(log.redactor()).filter(any -> log.isInJobDirectory(target));
    }

    void run(Command command) throws InterruptedException {
        OutputTail tail = new OutputTail();
        execute(command, tail.watching(log.lines(source + ".stdout")), tail, process -> feed(command, process));
    }

    void run(Command command, Node.Listener listener) throws InterruptedException {
        OutputTail tail = new OutputTail();
        Replies replies = new Replies();
        try (replies) {
            OutputStream heard = new Lines(line -> listener.hear(line, replies::send));
            execute(
                    command,
                    new TeeOutputStream(tail.watching(log.lines(source + ".stdout")), heard),
                    tail,
                    process -> replies.connect(process.input()));
        }
    }

    String output(Command command) throws InterruptedException {
        AtomicReference<byte[]> output = new AtomicReference<>(new byte[0]);
        read(command, in -> {
            output.set(in.readNBytes(MAX_OUTPUT));
            if (in.read() >= 0) {
                throw new TaskFailure("Command printed more than " + MAX_OUTPUT + " bytes on " + name + ": '"
                        + command.shown() + "'");
            }
        });
        return new String(requireNonNull(output.get()), UTF_8);
    }

    /** Like {@link #output}, but uses the machine's {@link StepShell} if it has one. */
    String outputOfStep(Command step) throws InterruptedException {
        Optional<StepShell> shell = link.stepShell();
        Optional<Node.Result> result = shell.isEmpty()
                ? Optional.empty()
                : timed(step, () -> shell.get().run(step, () -> log.debug(source, "> " + step.shown())));
        if (result.isEmpty()) {
            return output(step);
        }
        OutputTail tail = new OutputTail();
        try (PrintStream err = new PrintStream(tail.watching(log.lines(source + ".stderr")), false, UTF_8)) {
            err.print(result.get().stderr());
        }
        if (result.get().exit() instanceof Exit.Lost) {
            throw loss(step);
        }
        requireSuccess(step, result.get().exit(), tail);
        return result.get().stdout();
    }

    /** Runs a command while this thread reads its output. */
    void read(Command command, Reader reader) throws InterruptedException {
        Pipe pipe = new Pipe();
        execute(command, pipe.sink(), new OutputTail(), process -> {
            InputStream in = pipe.source();
            try (in) {
                Concurrently.forEach(
                        List.<Meanwhile>of(
                                any -> feed(command, process),
                                any -> {
                                    try (in) {
                                        reader.read(in);
                                    }
                                },
                                any -> pipe.closeAfter(process)),
                        part -> {
                            try {
                                part.run(process);
                            } catch (IOException e) {
                                throw new UncheckedIOException(e);
                            }
                        });
            } catch (UncheckedIOException e) {
                throw requireNonNull(e.getCause());
            }
        });
    }

    /**
     * Starts a command without waiting for it. If the connection breaks meanwhile, the command ends as
     * {@code Exit.Lost}.
     */
    RunningCommand start(Command command, RunningCommand.Output stdout, RunningCommand.Output stderr)
            throws InterruptedException {
        Link.Session session;
        try {
            session = link.live();
        } catch (IOException e) {
            throw loss(command);
        }
        OutputTail tail = new OutputTail();
        try {
            RemoteProcess process = launch(command, session, sink(stdout, tail), sink(stderr, tail));
            return new StartedCommand(process, tail, () -> stop(command, process, session.probe()));
        } catch (IOException e) {
            return StartedCommand.LOST;
        }
    }

    private OutputStream sink(RunningCommand.Output output, OutputTail tail) {
        return output.logger()
                .<OutputStream>map(logger -> new TeeOutputStream(tail.watching(log.linesOf(logger)), output.copy()))
                .orElse(output.copy());
    }

    /** Returns the failure for a lost connection, naming the latest running command if there is one. */
    InfrastructureFailure loss() {
        return loss(running.peek());
    }

    private InfrastructureFailure loss(@Nullable Command command) {
        return new InfrastructureFailure(
                "SSH connection to " + name + " was lost" + (command == null ? "" : ": '" + command.shown() + "'"));
    }

    private static void feed(Command command, RemoteProcess process) throws IOException {
        try {
            if (command.input().isPresent()) {
                command.input().get().writeTo(CloseShieldOutputStream.wrap(process.input()));
            }
        } catch (IOException e) {
            // A command need not read all of its input.
            if (!process.hasEnded()) {
                throw e;
            }
        } finally {
            process.closeInput();
        }
    }

    /** Returns how the command ended, and throws only if that cannot be known. */
    Node.Result result(Command command) throws InterruptedException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        Exit exit = execute(
                command,
                new TeeOutputStream(log.lines(source + ".stdout"), limited(out)),
                new TeeOutputStream(log.lines(source + ".stderr"), limited(err)),
                process -> feed(command, process),
                ended -> {});
        return new Node.Result(exit, out.toString(UTF_8), err.toString(UTF_8));
    }

    /** Drops what comes after the first {@link #MAX_OUTPUT} bytes. The log has it all. */
    private static OutputStream limited(ByteArrayOutputStream kept) {
        return new OutputStream() {
            @Override
            public void write(int b) {
                write(new byte[] {(byte) b}, 0, 1);
            }

            @Override
            public void write(byte[] bytes, int offset, int length) {
                kept.write(bytes, offset, Math.min(length, MAX_OUTPUT - kept.size()));
            }
        };
    }

    private void execute(Command command, OutputStream out, OutputTail tail, Meanwhile meanwhile)
            throws InterruptedException {
        long start = log.size();
        try {
            execute(
                    command,
                    out,
                    tail.watching(log.lines(source + ".stderr")),
                    meanwhile,
                    exit -> requireSuccess(command, exit, tail));
        } catch (TaskFailure e) {
            log.markFailedCommand(source, start, e.output());
            throw e;
        }
    }

    @CanIgnoreReturnValue
    private Exit execute(Command command, OutputStream out, OutputStream err, Meanwhile meanwhile, Consumer<Exit> check)
            throws InterruptedException {
        return timed(command, () -> executeUntimed(command, out, err, meanwhile, check));
    }

    private <T> T timed(Command command, Concurrently.Call<T> run) throws InterruptedException {
        if (command.timeout().isEmpty()) {
            return run.get();
        }
        AtomicReference<T> result = new AtomicReference<>();
        Duration limit = command.timeout().get();
        if (!Concurrently.within(limit, () -> result.set(run.get()))) {
            throw new TaskFailure(
                    "Command timed out after " + Words.duration(limit) + " on " + name + ": '" + command.shown() + "'");
        }
        return requireNonNull(result.get());
    }

    private Exit executeUntimed(
            Command command, OutputStream out, OutputStream err, Meanwhile meanwhile, Consumer<Exit> check)
            throws InterruptedException {
        if (Thread.interrupted()) {
            throw new InterruptedException();
        }
        running.push(command);
        try {
            Link.Session session = link.live();
            RemoteProcess process = launch(command, session, out, err);
            return finish(command, process, session, meanwhile, check);
        } catch (IOException e) {
            throw loss(command);
        } finally {
            running.remove(command);
        }
    }

    private RemoteProcess launch(Command command, Link.Session session, OutputStream out, OutputStream err)
            throws IOException, InterruptedException {
        Probe probe = session.probe();
        if (command.needsRoot() && probe.privilege() == Probe.Privilege.NONE) {
            throw new InfrastructureFailure("The login on " + name + " needs sudo with no password, to run '"
                    + command.shown() + "' as root. Allow that, or use a task that needs no root, such as pexec."
                    + (probe.sudoRefusal().isEmpty() ? "" : " It said: " + probe.sudoRefusal()));
        }
        boolean sudo = command.needsRoot() && probe.privilege() == Probe.Privilege.SUDO;
        log.debug(source, "> " + (sudo ? "sudo " : "") + command.shown());
        Invocation invocation = Invocation.of(command, sudo, secrets, log.redactor());
        RemoteProcess process = session.connection().start(guard + invocation.commandLine(), out, err);
        if (!invocation.input().isEmpty()) {
            try {
                process.input().write(invocation.input().getBytes(UTF_8));
                process.input().flush();
            } catch (IOException e) {
                // The command ended early or the connection broke. Its exit status will show which.
                log.debug(source, "The command did not read its secrets: " + Words.cause(e));
            }
        }
        return process;
    }

    private Exit finish(
            Command command, RemoteProcess process, Link.Session session, Meanwhile meanwhile, Consumer<Exit> check)
            throws InterruptedException {
        IOException transferFailure = null;
        Exit exit;
        try {
            try {
                meanwhile.run(process);
            } catch (InterruptedIOException e) {
                throw new InterruptedException();
            } catch (IOException e) {
                transferFailure = e;
            }
            exit = process.await();
            if (exit instanceof Exit.Lost) {
                link.reportLoss(session);
                throw loss(command);
            }
            check.accept(exit);
        } catch (InterruptedException | RuntimeException e) {
            if (!(e instanceof TaskFailure && process.hasEnded())) {
                Concurrently.shielded(() -> stop(command, process, session.probe()));
            }
            throw e;
        }
        // Checked last, since a failed command or a lost connection explains a broken stream better.
        if (transferFailure != null) {
            throw new InfrastructureFailure(
                    "Cannot transfer the data of '" + command.shown() + "' to or from " + name + ": "
                            + Words.cause(transferFailure) + ".",
                    transferFailure);
        }
        return exit;
    }

    private void requireSuccess(Command command, Exit exit, OutputTail tail) {
        String label = command.label().isEmpty() ? "" : " (" + command.label() + ")";
        if (exit instanceof Exit.Signal signal) {
            throw new TaskFailure(
                    "Command crashed: '" + command.shown() + "' (SIG" + signal.name() + " on " + name + ")" + label,
                    tail.text());
        } else if (exit instanceof Exit.Status status && !exit.isSuccess()) {
            throw new TaskFailure(
                    "Command failed" + label + " on " + name + " with status " + status.code() + ": '" + command.shown()
                            + "'",
                    tail.text());
        }
    }

    /** Stops a command, as root if possible, since the command may have used sudo itself. */
    private void stop(Command command, RemoteProcess process, Probe probe) throws InterruptedException {
        boolean gone;
        try {
            gone = process.stop(
                    link.live().connection(),
                    probe.bootId(),
                    probe.privilege() == Probe.Privilege.SUDO ? "sudo -n " : "");
        } catch (IOException e) {
            gone = false;
        }
        log.info(source, (gone ? "Stopped: " : "Could not make sure that this has stopped: ") + command.shown());
    }
}

package io.loligo.runner.remote;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import com.google.common.collect.Lists;
import io.loligo.provisioner.system.Lines;
import io.loligo.provisioner.waiting.Background;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.provisioner.waiting.Deadline;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.Exit;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.RunningCommand;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.UUID;
import java.util.concurrent.BlockingDeque;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;

/**
 * A bash that stays open on a reused machine, as root if possible, and runs Loligo's own steps one at a time. On a slow
 * machine, starting a command through sshd and sudo takes longer than most of these steps. Tasks never use this shell.
 */
final class StepShell {
    /** Reads each step as its size and its text, and marks where the step begins and where each of its streams ends. */
    private static final String LOOP = """
            while read -r step_size && IFS= LC_ALL=C read -r -N "$step_size" step_text; do
                echo MARK
                (SECONDS=0; eval "$step_text") </dev/null
                printf '\\nMARK %d\\n' $?
                printf '\\nMARK\\n' >&2
            done
            """;

    /** A job may have stopped the shell with a signal. */
    private static final Duration BEGIN_TIMEOUT = Duration.ofSeconds(10);

    private final String mark = "step-" + UUID.randomUUID();
    private final BlockingDeque<Line> lines = new LinkedBlockingDeque<>();
    private final ReentrantLock running = new ReentrantLock();
    private final RunningCommand process;

    /** How the shell itself ended. */
    private volatile Optional<Exit> exit = Optional.empty();

    private enum Source {
        STDOUT,
        STDERR,
        END_OF_SHELL
    }

    private record Line(Source source, String text) {}

    StepShell(RemoteNode node) throws InterruptedException {
        process = node.start(
                node.asRootIfPossible(Command.script(LOOP.replace("MARK", mark))),
                linesOf(Source.STDOUT),
                linesOf(Source.STDERR));
        Background.start("step-shell", () -> {
            exit = Optional.of(process.await());
            lines.add(new Line(Source.END_OF_SHELL, ""));
        });
    }

    private RunningCommand.Output linesOf(Source source) {
        return new RunningCommand.Output(Optional.empty(), new Lines(text -> lines.add(new Line(source, text))));
    }

    boolean isOpen() {
        return exit.isEmpty();
    }

    /**
     * Runs a step that reads no input and prints lines of text. Returns empty if the step has not begun, because the
     * shell is busy or a job has killed it. An interrupt stops the step and the shell.
     */
    Optional<Node.Result> run(Command step, Runnable onBegin) throws InterruptedException {
        if (!isOpen() || !running.tryLock()) {
            return Optional.empty();
        }
        try {
            if (!begin(step)) {
                stop();
                return Optional.empty();
            }
            onBegin.run();
            return Optional.of(awaitResult());
        } catch (InterruptedException e) {
            Concurrently.shielded(this::stop);
            throw e;
        } finally {
            running.unlock();
        }
    }

    private boolean begin(Command step) throws InterruptedException {
        String script = step.variables().entrySet().stream()
                .map(variable -> "export " + variable.getKey() + "=" + Command.quote(variable.getValue()) + "; ")
                .collect(joining("", "", step.text()));
        try {
            process.input().write((script.getBytes(UTF_8).length + "\n" + script).getBytes(UTF_8));
            process.input().flush();
        } catch (IOException e) {
            return false;
        }
        Line begun = new Line(Source.STDOUT, mark);
        Deadline deadline = Deadline.after(BEGIN_TIMEOUT);
        // The two streams are not in step, so the first errors may arrive before the mark.
        List<Line> early = new ArrayList<>();
        for (Line line = poll(deadline); !line.equals(begun); line = poll(deadline)) {
            if (line.source == Source.END_OF_SHELL) {
                return false;
            } else if (line.source == Source.STDERR) {
                early.add(line);
            }
        }
        Lists.reverse(early).forEach(lines::addFirst);
        return true;
    }

    private Line poll(Deadline deadline) throws InterruptedException {
        return requireNonNullElse(
                lines.poll(deadline.remaining().toMillis(), TimeUnit.MILLISECONDS), new Line(Source.END_OF_SHELL, ""));
    }

    /** Like the wait for any command, this ends by itself if the machine falls silent. */
    private Node.Result awaitResult() throws InterruptedException {
        StringJoiner out = new StringJoiner("\n");
        StringJoiner err = new StringJoiner("\n");
        Optional<Exit> status = Optional.empty();
        for (int openStreams = 2; openStreams > 0; ) {
            Line line = lines.take();
            if (line.source == Source.END_OF_SHELL) {
                return new Node.Result(
                        exit.filter(end -> !end.isSuccess()).orElse(new Exit.Lost()), out.toString(), err.toString());
            } else if (!line.text.startsWith(mark)) {
                (line.source == Source.STDOUT ? out : err).add(line.text);
            } else {
                openStreams--;
                if (line.source == Source.STDOUT) {
                    status = Optional.of(new Exit.Status(Integer.parseInt(line.text.substring(mark.length() + 1))));
                }
            }
        }
        return new Node.Result(status.orElseThrow(), out.toString(), err.toString());
    }

    private void stop() throws InterruptedException {
        exit = exit.or(() -> Optional.of(new Exit.Lost()));
        process.stop();
    }
}

package io.loligo.runner.task;

import com.google.common.base.Throwables;
import io.loligo.provisioner.waiting.Deadline;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A long-running command that keeps something in place on a node, such as a firewall rule, until it is released or the
 * task is unwound. The command exits by itself if Loligo dies. It must use the functions of {@link Script#withChanges},
 * which print {@code loligo: ready} and read one-word requests from standard input.
 */
public final class Held {
    private static final String READY = "loligo: ready";
    private static final Duration HEARTBEAT = Duration.ofSeconds(10);
    private static final Duration ANSWER_TIMEOUT = Duration.ofMinutes(10);

    private final Semaphore answers = new Semaphore(0);
    private final CompletableFuture<Optional<RuntimeException>> ended = new CompletableFuture<>();
    private final String name;
    private volatile @Nullable Consumer<String> reply;

    private Held(String name) {
        this.name = name;
    }

    /**
     * Starts the command, and returns when it is ready. If the command fails later, so does the job.
     *
     * @param lines receives the command's other lines of output, and must not block
     */
    public static Held start(Context context, Node node, Command command, Consumer<String> lines)
            throws InterruptedException {
        Held held = new Held("'" + command.shown() + "' on " + node.name());
        context.inBackground(() -> held.run(context, node, command, lines));
        context.inBackground(() -> {
            while (!held.hasEnded()) {
                Thread.sleep(HEARTBEAT.toMillis());
                held.send("");
            }
        });
        context.onUnwind(held::release);
        held.awaitAnswer();
        return held;
    }

    private void run(Context context, Node node, Command command, Consumer<String> lines) throws InterruptedException {
        try {
            node.run(command, (line, answer) -> {
                if (line.endsWith(READY)) {
                    reply = answer;
                    answers.release();
                } else {
                    lines.accept(line);
                }
            });
        } catch (TaskFailure | InfrastructureFailure e) {
            if (e instanceof TaskFailure || reply == null) {
                ended.complete(Optional.of(e));
                throw e;
            }
            // A reboot also ends the command, and a lost node is detected elsewhere, so this is not a failure.
            context.log(name + " is no longer running.");
        } finally {
            ended.complete(Optional.empty());
            answers.release();
        }
    }

    public boolean hasEnded() {
        return ended.isDone();
    }

    /** Sends the command a one-word request, and waits until it reports that it is ready again. */
    public void ask(String word) throws InterruptedException {
        send(word);
        awaitAnswer();
    }

    /** Tells the command to exit, and waits until it has. Throws the command's failure, if there was one. */
    public void release() throws InterruptedException {
        if (reply != null) {
            send("release");
            Deadline deadline = Deadline.after(ANSWER_TIMEOUT);
            while (!hasEnded()) {
                take(deadline);
            }
            ended.getNow(Optional.empty()).ifPresent(Throwables::throwIfUnchecked);
        }
    }

    private void send(String word) {
        Optional.ofNullable(reply).ifPresent(input -> input.accept(word));
    }

    private void awaitAnswer() throws InterruptedException {
        if (!hasEnded()) {
            take(Deadline.after(ANSWER_TIMEOUT));
        }
        if (hasEnded()) {
            throw ended.getNow(Optional.empty()).orElseGet(() -> new TaskFailure(name + " has ended"));
        }
    }

    private void take(Deadline deadline) throws InterruptedException {
        if (!answers.tryAcquire(deadline.remaining().toMillis(), TimeUnit.MILLISECONDS)) {
            throw new TaskFailure(name + " did not answer within " + deadline);
        }
    }
}

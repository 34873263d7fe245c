package io.loligo.runner.tasks.prompt;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loligo.runner.task.Context;
import java.io.IOError;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.ReentrantLock;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader;
import org.jline.reader.LineReaderBuilder;
import org.jline.reader.UserInterruptException;
import org.jline.terminal.Terminal;
import org.jline.terminal.TerminalBuilder;
import org.jspecify.annotations.Nullable;

/** Gives one prompt at a time exclusive use of the user's terminal. */
public final class Keyboard {
    private static final ReentrantLock LOCK = new ReentrantLock(true);

    private Keyboard() {}

    /** Waits for the terminal, and runs the action with it. Returns false if there is no terminal. */
    static boolean take(Screen screen, Context.Action<Terminal> use) throws InterruptedException {
        LOCK.lockInterruptibly();
        try (Terminal terminal = open()) {
            if (terminal != null) {
                screen.lend(() -> use.apply(terminal));
            }
            return terminal != null;
        } catch (IOException | IOError e) {
            // Treat a terminal that has gone away like Ctrl-D.
            return true;
        } finally {
            LOCK.unlock();
        }
    }

    private static @Nullable Terminal open() throws IOException {
        try {
            // While the terminal is open, Ctrl-C goes to the prompt and does not stop the job.
            return TerminalBuilder.builder()
                    .system(true)
                    .systemOutput(TerminalBuilder.SystemOutput.SysErrOrSysOut)
                    .dumb(false)
                    .graphemeCluster(false)
                    .encoding(UTF_8)
                    .signalHandler(signal -> {})
                    .build();
        } catch (IllegalStateException e) {
            return null;
        }
    }

    static LineReaderBuilder reader(Terminal terminal) {
        return LineReaderBuilder.builder()
                .terminal(terminal)
                .option(LineReader.Option.DISABLE_EVENT_EXPANSION, true)
                .option(LineReader.Option.BRACKETED_PASTE, false);
    }

    /** Asks for a secret without echoing it. Returns empty if there is no terminal. */
    public static Optional<String> askSecret(Screen screen, String question) throws InterruptedException {
        AtomicReference<String> typed = new AtomicReference<>();
        take(screen, terminal -> {
            try {
                typed.set(reader(terminal).build().readLine(question, '\0'));
            } catch (UserInterruptException | EndOfFileException e) {
                throw new InterruptedException();
            }
        });
        return Optional.ofNullable(typed.get());
    }
}

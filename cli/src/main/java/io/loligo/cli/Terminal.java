package io.loligo.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.loligo.facets.Words;
import io.loligo.runner.app.UserOutput;
import io.loligo.runner.results.report.Json;
import io.loligo.runner.task.Context;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Results go to standard output, and all else to standard error. Text from a job or a node cannot steer the terminal. */
final class Terminal {
    private static final PrintStream OUT = new PrintStream(new FileOutputStream(FileDescriptor.out), true, UTF_8);
    private static final PrintStream ERR = new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8);

    private static final Set<String> WARNED = ConcurrentHashMap.newKeySet();

    /** The lines that stay below all others while a run is on. */
    private static List<String> footer = List.of();

    /** What is to be printed once the user has left a prompt. Null while none is open. */
    private static @Nullable List<String> heldBack;

    private static volatile Runnable beforeLending = () -> {};

    /** For the application's calls. */
    static final UserOutput OUTPUT = new UserOutput() {
        @Override
        public void result(String text) {
            Terminal.result(text);
        }

        @Override
        public void progress(String text) {
            Terminal.progress(text);
        }

        @Override
        public void warn(String text) {
            Terminal.warn(text);
        }

        @Override
        public void error(String text) {
            Terminal.error(text);
        }

        @Override
        public void lend(Context.Work work) throws InterruptedException {
            Terminal.lend(work);
        }
    };

    private Terminal() {}

    /** Whether standard error is a terminal. Java 17 cannot tell, so the launcher says. */
    static boolean isLive() {
        return Boolean.getBoolean("loligo.tty");
    }

    static void result(String text) {
        OUT.println(Words.plain(text));
    }

    /** Records, maps, lists and scalars. */
    static void json(Object value) {
        OUT.println(Json.text(value));
    }

    /** A line for each, or a JSON array. */
    static <T> void list(boolean json, List<T> items, Function<T, Object> asJson, Function<T, String> asLine) {
        if (json) {
            json(items.stream().map(asJson).toList());
        } else {
            items.forEach(item -> result(asLine.apply(item)));
        }
    }

    static void progress(String text) {
        redraw(List.of(Words.plain(text)), null);
    }

    /** Once, however many jobs give cause for it. */
    static void warn(String text) {
        if (WARNED.add(text)) {
            progress("warning: " + text);
        }
    }

    static void error(String text) {
        progress("loligo: " + text);
    }

    /** Prints lines above the footer, and replaces that unless {@code newFooter} is null. The caller makes them plain. */
    static synchronized void redraw(List<String> lines, @Nullable List<String> newFooter) {
        if (heldBack != null) {
            heldBack.addAll(lines);
            return;
        }
        StringBuilder text = new StringBuilder(footer.isEmpty() ? "" : "\r\u001b[" + footer.size() + "A\u001b[J");
        lines.forEach(line -> text.append(line).append('\n'));
        footer = requireNonNullElse(newFooter, footer);
        if (!footer.isEmpty()) {
            // With wrapping off, each line takes one row whatever the width.
            text.append("\u001b[?7l").append(String.join("\n", footer)).append("\u001b[?7h\n");
        }
        ERR.print(text);
        ERR.flush();
    }

    static void beforeLending(Runnable action) {
        beforeLending = action;
    }

    /** Prints nothing while the work has the terminal. */
    static void lend(Context.Work work) throws InterruptedException {
        List<String> held = new ArrayList<>();
        beforeLending.run();
        synchronized (Terminal.class) {
            redraw(List.of(), List.of());
            heldBack = held;
        }
        try {
            work.run();
        } finally {
            synchronized (Terminal.class) {
                heldBack = null;
                redraw(held, null);
            }
        }
    }
}

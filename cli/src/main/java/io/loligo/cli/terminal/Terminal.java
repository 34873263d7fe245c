package io.loligo.cli.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.loligo.facets.Words;
import io.loligo.runner.app.UserOutput;
import io.loligo.runner.results.report.Json;
import io.loligo.runner.secrets.Redactor;
import io.loligo.runner.task.Context;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Writes results to standard output, and everything else to standard error. Control sequences in text from a job or a
 * node are removed.
 */
public final class Terminal implements UserOutput {
    private final OutputStream rawOut;
    private final PrintStream out;
    private final PrintStream err;
    private final boolean live;
    private final Set<String> warned = ConcurrentHashMap.newKeySet();

    /** The status lines that stay at the bottom of the terminal during a run. */
    private List<String> footer = List.of();

    /** Output that is held back until the user leaves an interactive prompt. Null while no prompt is open. */
    private @Nullable List<String> heldBack;

    private volatile Runnable beforeLending = () -> {};

    /** Creates a terminal. {@code live} says that {@code err} is a TTY, on which lines can be redrawn. */
    public Terminal(OutputStream out, OutputStream err, boolean live) {
        this.rawOut = out;
        this.out = new PrintStream(out, true, UTF_8);
        this.err = new PrintStream(err, true, UTF_8);
        this.live = live;
    }

    /**
     * Returns this process's terminal. Java 17 cannot tell whether standard error is a TTY, so the launcher sets a
     * property.
     */
    public static Terminal ofProcess() {
        return new Terminal(
                new FileOutputStream(FileDescriptor.out),
                new FileOutputStream(FileDescriptor.err),
                Boolean.getBoolean("loligo.tty"));
    }

    boolean isLive() {
        return live;
    }

    @Override
    public void result(String text) {
        out.println(Words.plain(text));
    }

    /** Prints records, maps, lists and scalars as JSON. */
    public void json(Object value) {
        out.println(Json.text(value));
    }

    /** Prints the items one to a line, or as a JSON array. */
    public <T> void list(boolean json, List<T> items, Function<T, Object> asJson, Function<T, String> asLine) {
        if (json) {
            json(items.stream().map(asJson).toList());
        } else {
            items.forEach(item -> result(asLine.apply(item)));
        }
    }

    public Listing listing() {
        return new Listing(rawOut);
    }

    @Override
    public void progress(String text) {
        redraw(List.of(Words.plain(text)), null);
    }

    /** Prints a warning only once, however many jobs cause it. */
    @Override
    public void warn(String text) {
        if (warned.add(text)) {
            progress("warning: " + Redactor.URLS.text(text));
        }
    }

    @Override
    public void error(String text) {
        progress("loligo: " + Redactor.URLS.text(text));
    }

    /**
     * Prints lines above the footer, and replaces the footer unless {@code newFooter} is null. The caller must remove
     * control sequences from untrusted text.
     */
    synchronized void redraw(List<String> lines, @Nullable List<String> newFooter) {
        if (heldBack != null) {
            heldBack.addAll(lines);
            return;
        }
        StringBuilder text = new StringBuilder(footer.isEmpty() ? "" : "\r\u001b[" + footer.size() + "A\u001b[J");
        lines.forEach(line -> text.append(line).append('\n'));
        footer = requireNonNullElse(newFooter, footer);
        if (!footer.isEmpty()) {
            // Turn wrapping off, so that each footer line takes exactly one row at any width.
            text.append("\u001b[?7l").append(String.join("\n", footer)).append("\u001b[?7h\n");
        }
        err.print(text);
        err.flush();
    }

    void beforeLending(Runnable action) {
        beforeLending = action;
    }

    @Override
    public void lend(Context.Work work) throws InterruptedException {
        List<String> held = new ArrayList<>();
        beforeLending.run();
        synchronized (this) {
            redraw(List.of(), List.of());
            heldBack = held;
        }
        try {
            work.run();
        } finally {
            synchronized (this) {
                heldBack = null;
                redraw(held, null);
            }
        }
    }
}

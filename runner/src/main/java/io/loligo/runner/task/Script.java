package io.loligo.runner.task;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.UUID;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** A file of bash functions that ships with a task. Nothing is installed on a node: each call sends the whole file. */
public record Script(String text) {
    /** Loads a script from a resource in the package of the given class. */
    public static Script of(Class<?> owner, String name) {
        try (InputStream in = requireNonNull(owner.getResourceAsStream(name))) {
            return new Script(new String(in.readAllBytes(), UTF_8));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /**
     * Returns this script with the helper functions {@code note_undo}, {@code undo}, {@code hold}, {@code at_exit} and
     * {@code spawn} added. See docs/tasks.md.
     */
    public Script withChanges() {
        return new Script(of(Script.class, "changes.sh").text + text);
    }

    /**
     * Returns a command that calls one function with quoted arguments. The function stops at the first command that
     * fails.
     */
    public Command call(String function, String... arguments) {
        return call(function, List.of(arguments));
    }

    public Command call(String function, List<String> arguments) {
        String call = (function + " " + Command.quote(arguments)).strip();
        return Command.script("set -e; PATH=$PATH:/usr/sbin:/sbin\n" + text + "\n" + call)
                .shownAs(call);
    }

    /**
     * Calls a function as root to make a change that lasts until the task is unwound. The function's first argument is
     * a unique name, which it must pass to {@code note_undo}.
     *
     * @param undoes asked at unwinding; if it returns false, the change stays
     */
    public void change(Context context, Node node, BooleanSupplier undoes, String function, String... arguments)
            throws InterruptedException {
        String name = function + "-" + UUID.randomUUID().toString().substring(0, 8);
        context.onUnwind(() -> {
            if (undoes.getAsBoolean()) {
                node.run(call("undo", name).asRoot());
            }
        });
        node.run(call(
                        function,
                        Stream.concat(Stream.of(name), Stream.of(arguments)).toList())
                .asRoot());
    }
}

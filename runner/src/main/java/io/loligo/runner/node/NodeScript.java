package io.loligo.runner.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.loligo.runner.task.Command;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;

/** A file of bash functions that ships with Loligo. Nothing is installed on a node: each call carries the file. */
public record NodeScript(String text) {
    /** The file is a resource beside the class. */
    public static NodeScript of(Class<?> owner, String name) {
        try (InputStream in = requireNonNull(owner.getResourceAsStream(name))) {
            return new NodeScript(new String(in.readAllBytes(), UTF_8));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The arguments stay text. The function ends at the first command that fails. */
    public Command call(String function, String... arguments) {
        return call(function, List.of(arguments));
    }

    public Command call(String function, List<String> arguments) {
        String call = (function + " " + Command.quote(arguments)).strip();
        return Command.script("set -e; PATH=$PATH:/usr/sbin:/sbin\n" + text + "\n" + call)
                .shownAs(call);
    }
}

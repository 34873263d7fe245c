package io.loligo.runner.task;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A script for bash. It starts in the login's home directory, with no input. */
public final class Command {
    private static final Pattern PLAIN_WORD = Pattern.compile("[A-Za-z0-9_@%+:,./-]+");

    private final String script;
    private final boolean asRoot;
    private final Map<String, String> variables;

    private Command(String script, boolean asRoot, Map<String, String> variables) {
        this.script = script;
        this.asRoot = asRoot;
        this.variables = variables;
    }

    public static Command script(String script) {
        return new Command(script, false, Map.of());
    }

    /** A program and its arguments, each of which stays one word whatever it holds. */
    public static Command of(String... words) {
        return script(quote(List.of(words)));
    }

    /** The text as one word of a shell command. */
    public static String quote(String text) {
        return PLAIN_WORD.matcher(text).matches() ? text : "'" + text.replace("'", "'\\''") + "'";
    }

    public static String quote(List<String> words) {
        return words.stream().map(Command::quote).collect(Collectors.joining(" "));
    }

    /** Under sudo, unless the login is root or the node belongs to the local cloud. */
    public Command asRoot() {
        return new Command(script, true, variables);
    }

    public Command with(String variable, String value) {
        Map<String, String> more = new LinkedHashMap<>(variables);
        more.put(variable, value);
        return new Command(script, asRoot, Collections.unmodifiableMap(more));
    }

    public String text() {
        return script;
    }

    public boolean needsRoot() {
        return asRoot;
    }

    public Map<String, String> variables() {
        return variables;
    }
}

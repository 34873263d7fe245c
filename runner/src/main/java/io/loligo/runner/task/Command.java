package io.loligo.runner.task;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.loligo.runner.archive.Packer;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** A script for bash. It starts in the login's home directory, with no input unless it is given some. */
public final class Command {
    private static final Pattern PLAIN_WORD = Pattern.compile("[A-Za-z0-9_@%+:,./-]+");
    private static final Pattern VARIABLE = Pattern.compile("[A-Za-z_][A-Za-z0-9_]*");

    private final String script;
    private final boolean asRoot;
    private final Map<String, String> variables;
    private final Optional<Input> input;
    private final String shown;
    private final String label;
    private final Optional<Duration> timeout;

    /** A command's standard input. It does not appear in the log. */
    public interface Input {
        void writeTo(OutputStream command) throws IOException;
    }

    private Command(
            String script,
            boolean asRoot,
            Map<String, String> variables,
            Optional<Input> input,
            String shown,
            String label,
            Optional<Duration> timeout) {
        this.timeout = timeout;
        this.script = script;
        this.asRoot = asRoot;
        this.variables = variables;
        this.input = input;
        this.shown = shown;
        this.label = label;
    }

    public static Command script(String script) {
        return new Command(script, false, Map.of(), Optional.empty(), script, "", Optional.empty());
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
        return words.stream().map(Command::quote).collect(joining(" "));
    }

    public static boolean isVariableName(String name) {
        return VARIABLE.matcher(name).matches();
    }

    /** Under sudo, unless the login is root or the node belongs to the local cloud. */
    public Command asRoot() {
        return new Command(script, true, variables, input, shown, label, timeout);
    }

    /** With an environment variable, which is the safe way to hand text to a script. */
    public Command with(String variable, String value) {
        if (!isVariableName(variable)) {
            throw new IllegalArgumentException("'" + variable + "' cannot be the name of a variable");
        }
        Map<String, String> more = new LinkedHashMap<>(variables);
        more.put(variable, value);
        return new Command(script, asRoot, Collections.unmodifiableMap(more), input, shown, label, timeout);
    }

    public Command reading(Input source) {
        return new Command(script, asRoot, variables, Optional.of(source), shown, label, timeout);
    }

    public Command reading(String text) {
        return reading(command -> command.write(text.getBytes(UTF_8)));
    }

    /** The file is on the machine that runs Loligo. */
    public Command reading(Path file) {
        return reading(command -> Files.copy(file, command));
    }

    /** The directory is on the machine that runs Loligo. The command gets a tar stream of it, without git's own files. */
    public Command readingDirectory(Path directory) {
        return reading(command -> Packer.pack(directory, command));
    }

    /** As {@link #readingDirectory}, for a file or a directory that the tar stream has under another name, and with its permissions. */
    public Command readingCopyOf(Path source, String name) {
        return reading(command -> Packer.packWithModes(source, name, command));
    }

    /** If it takes longer, it is stopped and has failed. This does not apply to {@link Node#start}. */
    public Command timeout(Duration limit) {
        return new Command(script, asRoot, variables, input, shown, label, Optional.of(limit));
    }

    public Optional<Duration> timeout() {
        return timeout;
    }

    /** What the log and a failure's reason quote in place of a long script. */
    public Command shownAs(String text) {
        return new Command(script, asRoot, variables, input, text, label, timeout);
    }

    /** What a failure's reason says that it was for. */
    public Command labelled(String purpose) {
        return new Command(script, asRoot, variables, input, shown, purpose, timeout);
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

    public Optional<Input> input() {
        return input;
    }

    public String shown() {
        return shown;
    }

    public String label() {
        return label;
    }
}

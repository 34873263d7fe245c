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

/**
 * An immutable bash script to run on a node. It starts in the login user's home directory, and its standard input is
 * empty unless {@code reading} sets it.
 */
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

    /** Supplies a command's standard input. The input is not logged. */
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

    /** Returns a command that runs a program with arguments. Each word is quoted, so the shell expands nothing. */
    public static Command of(String... words) {
        return script(quote(List.of(words)));
    }

    /** Quotes the text so that a shell reads it as one word. */
    public static String quote(String text) {
        return PLAIN_WORD.matcher(text).matches() ? text : "'" + text.replace("'", "'\\''") + "'";
    }

    public static String quote(List<String> words) {
        return words.stream().map(Command::quote).collect(joining(" "));
    }

    public static boolean isVariableName(String name) {
        return VARIABLE.matcher(name).matches();
    }

    /**
     * Returns a copy that runs as root. It uses sudo, unless the login user is root or the node is on the local cloud.
     */
    public Command asRoot() {
        return new Command(script, true, variables, input, shown, label, timeout);
    }

    /** Returns a copy with an environment variable set. That is the safe way to pass text to a script. */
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

    /** Returns a copy whose standard input is a file on the machine that runs Loligo. */
    public Command reading(Path file) {
        return reading(command -> Files.copy(file, command));
    }

    /**
     * Returns a copy whose standard input is a tar stream of a directory on the machine that runs Loligo. Git's own
     * files are left out.
     */
    public Command readingDirectory(Path directory) {
        return reading(command -> Packer.pack(directory, command));
    }

    /**
     * Like {@link #readingDirectory}, but packs a file or a directory under the given name, and keeps its permissions.
     */
    public Command readingCopyOf(Path source, String name) {
        return reading(command -> Packer.packWithModes(source, name, command));
    }

    /**
     * Returns a copy that is stopped, and fails, if it runs longer than the limit. {@link Node#start} ignores the
     * limit.
     */
    public Command timeout(Duration limit) {
        return new Command(script, asRoot, variables, input, shown, label, Optional.of(limit));
    }

    public Optional<Duration> timeout() {
        return timeout;
    }

    /** Returns a copy that the log and failure reasons show as this text, in place of the whole script. */
    public Command shownAs(String text) {
        return new Command(script, asRoot, variables, input, text, label, timeout);
    }

    /** Returns a copy whose failure reason names its purpose, such as "workunit test fs/one.sh". */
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

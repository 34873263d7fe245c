package io.loligo.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The commands of one page of the manual, which a test runs in order. Closing fails if a command was left out. */
final class Guide implements AutoCloseable {
    static final Path DOCS = User.CHECKOUT.resolve("docs");

    private static final Pattern COMMAND = Pattern.compile("(?m)^ {4,}(?:\\$ |\\w+=\\S+ )?loligo (.*)");

    private final User user;
    private final String text;
    private final Deque<String> commands;
    private final Map<String, String> replacements = new LinkedHashMap<>();

    Guide(User user, String page) throws IOException {
        this.user = user;
        this.text = Files.readString(DOCS.resolve(page));
        this.commands = new ArrayDeque<>(commandsIn(text));
    }

    /** Returns the arguments of each indented command, without its comment and its optional parts. */
    static List<String> commandsIn(String page) {
        return COMMAND.matcher(page.replaceAll(" \\\\\n +", " "))
                .results()
                .map(line -> line.group(1).replaceAll(" +#.*| \\[[^]]*]", ""))
                .toList();
    }

    /** Puts something that exists in the test in place of an example's name, such as a host or a repository. */
    Guide with(String example, String real) {
        replacements.put(example, real);
        return this;
    }

    /** Returns the page's first YAML example that contains the text. */
    String yaml(String part) {
        return Pattern.compile("(?s)```yaml\n(.*?)```")
                .matcher(text)
                .results()
                .map(block -> block.group(1))
                .filter(block -> block.contains(part))
                .findFirst()
                .orElseThrow();
    }

    /** Returns the arguments of the next command, for a test that starts the command itself. */
    String next() {
        String command = commands.remove();
        for (Map.Entry<String, String> replacement : replacements.entrySet()) {
            command = command.replace(replacement.getKey(), replacement.getValue());
        }
        return command;
    }

    /** Runs the next command, and checks its exit code. */
    User.Result run(int exit) throws IOException, InterruptedException {
        Matcher redirection = Pattern.compile("(.*?)(?: >(\\S+))?").matcher(next());
        assertThat(redirection.matches()).isTrue();
        User.Result result = user.call(redirection.group(1)).exited(exit);
        if (redirection.group(2) != null) {
            user.write(redirection.group(2), result.out());
        }
        return result;
    }

    /** Skips the next command, which needs a real cloud or another program. The command must contain the text. */
    void skip(String part) {
        assertThat(next()).contains(part);
    }

    @Override
    public void close() {
        assertThat(commands).as("the commands that were not run").isEmpty();
    }
}

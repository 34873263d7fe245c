package io.loligo.runner.app;

import io.loligo.facets.Durations;
import io.loligo.facets.Environment;
import io.loligo.facets.InputException;
import io.loligo.provisioner.system.Download;
import io.loligo.runner.task.Command;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Reads Drifter's environment variables, and the arguments of its loop. */
public record Drifter(Environment environment) {
    private static final String GRADLE = "./gradlew cleanTest ";
    private static final List<String> VARIABLES = List.of(
            "DRIFTER_NODES",
            "DRIFTER_TARGET_REPO",
            "DRIFTER_TARGET_BRANCH",
            "DRIFTER_TARGET_REPO_SUBDIR",
            "DRIFTER_LOOP_ARGS",
            "DRIFTER_DURATION",
            "ANSIBLE_USER",
            "ANSIBLE_SSH_PRIVATE_KEY_FILE");

    /** A command to repeat, with a pause between rounds. An empty duration means for ever. */
    public record Loop(String command, Duration pause, Optional<Duration> duration) {}

    public Optional<String> get(String variable) {
        return environment.get(variable);
    }

    public List<String> variables() {
        return VARIABLES.stream()
                .map(name -> name + "=" + Download.shown(get(name).orElse("")))
                .toList();
    }

    public List<String> nodes() {
        return words("DRIFTER_NODES").stream()
                .map(node -> node.contains("@")
                        ? node
                        : get("ANSIBLE_USER").map(user -> user + "@").orElse("") + node)
                .toList();
    }

    public Optional<Path> keyFile() {
        return get("ANSIBLE_SSH_PRIVATE_KEY_FILE").map(environment::path);
    }

    /**
     * Parses the loop's arguments. A duration typed on the command line limits the whole loop. One in
     * DRIFTER_LOOP_ARGS, which Drifter takes as the length of a round, is ignored in favour of DRIFTER_DURATION.
     */
    public Loop loop(List<String> typed) {
        List<String> words = typed.isEmpty() ? words("DRIFTER_LOOP_ARGS") : typed;
        Optional<Duration> total =
                get("DRIFTER_DURATION").filter(seconds -> !seconds.equals("-1")).map(Durations::parse);
        if (words.size() >= 2 && words.get(0).matches("[0-9.]+") && words.get(1).matches("-1|[0-9]+")) {
            return new Loop(
                    GRADLE + (words.size() == 2 ? "test" : Command.quote(words.subList(2, words.size()))),
                    Durations.parse(words.get(0)),
                    typed.isEmpty() || words.get(1).equals("-1") ? total : Optional.of(Durations.parse(words.get(1))));
        } else if (typed.isEmpty() && !words.isEmpty()) {
            throw new InputException(
                    "DRIFTER_LOOP_ARGS must start with the pause and the duration, as in '0 600 test'.");
        }
        return new Loop(
                words.isEmpty()
                        ? GRADLE + "test --info --stacktrace --no-daemon"
                        : words.size() == 1 ? words.get(0) : Command.quote(words),
                Duration.ZERO,
                total);
    }

    private List<String> words(String variable) {
        return Stream.of(get(variable).orElse("").split("[,\\s]+"))
                .filter(word -> !word.isEmpty())
                .toList();
    }
}

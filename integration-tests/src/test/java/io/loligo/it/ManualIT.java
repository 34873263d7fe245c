package io.loligo.it;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.loligo.runner.archive.RunArchive;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Holds the manual to the program. {@code -Dloligo.update} writes the task reference afresh. */
class ManualIT {
    private static final Path DOCS = User.CHECKOUT.resolve("docs");

    /** These belong to other programs. */
    private static final Set<String> FOREIGN_FLAGS = Set.of(
            "--bind",
            "--junitxml",
            "--now",
            "--pwprompt",
            "--os-cloud",
            "--info",
            "--fast",
            "--target_class",
            "--instrumentation_includes",
            "--disabled_hooks");

    @RegisterExtension
    final User user = new User();

    private static Map<Path, String> pages() throws IOException {
        Map<Path, String> pages = new TreeMap<>();
        try (Stream<Path> files = Files.list(DOCS)) {
            for (Path page : Stream.concat(
                            Stream.of(User.CHECKOUT.resolve("README.md")),
                            files.filter(file -> file.toString().endsWith(".md")))
                    .toList()) {
                pages.put(page, Files.readString(page));
            }
        }
        return pages;
    }

    private static Stream<String> found(String pattern, String text) {
        return Pattern.compile(pattern, Pattern.MULTILINE)
                .matcher(text)
                .results()
                .map(match -> match.group(1));
    }

    private static Set<String> flagsIn(String text) {
        return found("(?<![\\w-])(--[a-z][a-z0-9_-]*)", text).collect(Collectors.toSet());
    }

    private JsonNode tasks() throws Exception {
        return new ObjectMapper()
                .readTree(user.call("tasks --json --suite-path ~/").exited(0).out());
    }

    @Test
    void eachLinkLeadsToAFileAndAHeading() throws Exception {
        List<String> broken = new ArrayList<>();
        Set<Path> linked = new HashSet<>(Set.of(User.CHECKOUT.resolve("README.md")));
        for (Map.Entry<Path, String> page : pages().entrySet()) {
            for (String link :
                    found("]\\((?!https?:)([^)]+)\\)", page.getValue()).toList()) {
                String[] parts = link.split("#", 2);
                Path target = parts[0].isEmpty()
                        ? page.getKey()
                        : page.getKey().resolveSibling(parts[0]).normalize();
                linked.add(target);
                if (!Files.exists(target)
                        || (parts.length > 1
                                && found("^#+ (.*)", Files.readString(target))
                                        .noneMatch(heading -> heading.toLowerCase(Locale.ROOT)
                                                .replaceAll("[^\\w -]", "")
                                                .replace(' ', '-')
                                                .equals(parts[1])))) {
                    broken.add(page.getKey().getFileName() + ": " + link);
                }
            }
        }
        assertThat(broken).isEmpty();
        assertThat(linked).containsAll(pages().keySet());
    }

    @Test
    void eachCommandAndFlagExists() throws Exception {
        Map<String, Set<String>> flags = new TreeMap<>();
        for (String command : found(
                        "^  ([a-z][a-z-]+)  ", user.call("--help").exited(0).out())
                .toList()) {
            flags.put(command, flagsIn(user.call(command + " --help").exited(0).out()));
        }
        Set<String> all = flags.values().stream().flatMap(Set::stream).collect(Collectors.toSet());
        List<String> unknown = new ArrayList<>();
        pages().forEach((page, text) -> {
            flagsIn(text).stream()
                    .filter(flag -> !all.contains(flag) && !FOREIGN_FLAGS.contains(flag))
                    .forEach(flag -> unknown.add(page.getFileName() + ": " + flag));
            found("(?:^|^    |`|bin/|\\$ )loligo ([a-z][^`#|\\n]*)", text.replace("\\\n", ""))
                    .forEach(line -> {
                        Set<String> known = flags.get(line.split(" ", 2)[0]);
                        if (known == null || !known.containsAll(flagsIn(line.replaceAll(" -- .*", "")))) {
                            unknown.add(page.getFileName() + ": loligo " + line);
                        }
                    });
        });
        assertThat(flags).hasSizeGreaterThan(25);
        assertThat(unknown).isEmpty();
    }

    @Test
    void eachTaskInATableOfTasksExists() throws Exception {
        List<String> named = pages().values().stream()
                .flatMap(text -> found("^\\| Task \\| Does \\|\\n((?:\\|.*\\n)+)", text))
                .flatMap(table -> found("^\\|([^|]*)", table))
                .flatMap(cell -> found("`([a-z][^`]*)`", cell))
                .toList();

        assertThat(named).hasSizeGreaterThan(40).isSubsetOf(tasks().findValuesAsText("name"));
    }

    /** Each part of a message that the page quotes stands in the source. */
    @Test
    void eachQuotedErrorExists() throws Exception {
        StringBuilder source = new StringBuilder();
        for (String module : List.of("facets", "provisioner", "runner", "cli")) {
            Path directory = User.CHECKOUT.resolve(module).resolve("src/main/java");
            for (Path file : RunArchive.files(directory)) {
                source.append(Files.readString(directory.resolve(file)));
            }
        }
        List<String> quoted = found("^\\|([^|]*)", Files.readString(DOCS.resolve("errors.md")))
                .flatMap(cell -> found("`([^`]+)`(?= )", cell))
                .toList();

        assertThat(quoted)
                .hasSizeGreaterThan(20)
                .filteredOn(words -> source.indexOf(words) < 0)
                .isEmpty();
    }

    @Test
    void theTaskReferenceIsWhatTheTasksSay() throws Exception {
        StringBuilder page = new StringBuilder("""
                # Task reference

                Each entry is what `loligo tasks NAME` prints. [Tasks](tasks.md) explains what all tasks share, and how to write your own.
                """);
        tasks().forEach(task -> page.append("\n## ")
                .append(task.path("name").asText())
                .append("\n\n```text\n")
                .append(task.path("help").asText().stripTrailing())
                .append("\n```\n"));
        Path file = DOCS.resolve("task-reference.md");
        if (Boolean.getBoolean("loligo.update")) {
            Files.writeString(file, page);
        }
        assertThat(file).hasContent(page.toString());
    }
}

package io.loligo.runner.remote.ssh.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.yaml.Origin;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * One line of an SSH config.
 *
 * @param keyword in lower case
 * @param rest all that follows the keyword, for the keywords whose value is a shell command
 */
record Directive(String keyword, String rest, Origin origin) {
    private static final Pattern LINE = Pattern.compile("\\s*\"?([^\\s=#\"]+)\"?\\s*=?\\s*(.*?)\\s*");

    /** A part of a word: an escaped character, a text in double or single quotes, or a plain character. */
    private static final Pattern PART =
            Pattern.compile("\\\\(['\"\\\\ ])|\"((?:\\\\.|[^\"])*+)\"|'((?:\\\\.|[^'])*+)'|([^\\s'\"])");

    private static final Pattern WORD = Pattern.compile("\\G\\s*+(?!#)(?:" + PART + ")++");

    static List<Directive> read(Path file) {
        List<String> lines;
        try {
            // A comment in another encoding must not make the file unreadable.
            lines = new String(Files.readAllBytes(file), UTF_8)
                    .replace("\uFEFF", "")
                    .lines()
                    .toList();
        } catch (IOException e) {
            throw new InputException("Cannot read the SSH config " + file + ": " + Words.cause(e) + ".", e);
        }
        List<Directive> directives = new ArrayList<>();
        for (int index = 0; index < lines.size(); index++) {
            Matcher line = LINE.matcher(lines.get(index));
            if (line.matches()) {
                directives.add(new Directive(
                        line.group(1).toLowerCase(Locale.ROOT), line.group(2), new Origin(file.toString(), index + 1)));
            }
        }
        return directives;
    }

    /** Splits the value at spaces, up to a comment. Quotes of either kind, or a backslash, keep a space in its word. */
    List<String> words() {
        List<String> words = WORD.matcher(rest)
                .results()
                .map(word -> PART.matcher(word.group().stripLeading()).replaceAll(Directive::unquoted))
                .toList();
        boolean isOpen = !WORD.matcher(rest).replaceAll("").matches("\\s*(#.*)?");
        if (isOpen || words.isEmpty()) {
            throw origin.problem(
                    "'" + keyword + "' has " + (isOpen ? "a quote that is not closed" : "no value") + ". Correct it.");
        }
        return words;
    }

    private static String unquoted(MatchResult part) {
        String text = IntStream.rangeClosed(1, part.groupCount())
                .mapToObj(part::group)
                .filter(Objects::nonNull)
                .findFirst()
                .orElseThrow();
        return Matcher.quoteReplacement(text.replaceAll("\\\\(['\"\\\\])", "$1"));
    }
}

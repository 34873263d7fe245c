package io.loligo.runner.remote.ssh.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElseGet;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.yaml.Origin;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One line of an SSH config.
 *
 * @param keyword in lower case
 * @param rest all that follows the keyword, for the keywords whose value is a shell command
 */
record Directive(String keyword, String rest, Origin origin) {
    private static final Pattern LINE = Pattern.compile("\\s*\"?([^\\s=#\"]+)\"?\\s*=?\\s*(.*?)\\s*");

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

    /** Split at blanks, up to a comment. Quotes of either kind, or a backslash, keep a blank in its word. */
    List<String> words() {
        List<String> words = new ArrayList<>();
        StringBuilder word = null;
        char quote = 0;
        for (int at = 0; at < rest.length() && !(word == null && rest.charAt(at) == '#'); at++) {
            char next = rest.charAt(at);
            if (quote == 0 && Character.isWhitespace(next)) {
                Optional.ofNullable(word).map(StringBuilder::toString).ifPresent(words::add);
                word = null;
                continue;
            }
            word = requireNonNullElseGet(word, StringBuilder::new);
            if (next == '\\'
                    && at + 1 < rest.length()
                    && (quote == 0 ? "'\"\\ " : "'\"\\").indexOf(rest.charAt(at + 1)) >= 0) {
                word.append(rest.charAt(++at));
            } else if (quote == 0 ? next == '"' || next == '\'' : next == quote) {
                quote = quote == 0 ? next : 0;
            } else {
                word.append(next);
            }
        }
        Optional.ofNullable(word).map(StringBuilder::toString).ifPresent(words::add);
        if (quote != 0 || words.isEmpty()) {
            throw origin.problem("'" + keyword + "' has " + (quote != 0 ? "a quote that is not closed" : "no value")
                    + ". Correct it.");
        }
        return words;
    }
}

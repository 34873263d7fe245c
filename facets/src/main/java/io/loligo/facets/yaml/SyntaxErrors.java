package io.loligo.facets.yaml;

import static java.util.Objects.requireNonNullElse;

import io.loligo.facets.InputException;
import java.util.regex.Pattern;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.reader.ReaderException;

/**
 * Describes a YAML syntax error and its likely fix. The message never quotes the line, which in clouds.yaml may hold a
 * password.
 */
final class SyntaxErrors {
    /** The parts of SnakeYAML's messages that repeat characters of the file. */
    private static final Pattern QUOTED = Pattern.compile(
            "(?s)(?:,? but found|(?<=escape character)|(?<=tag handle)|(?<=unexpected character found)) .*|(?<=found character) '.*'|(?<=found a character) .*(?= that)");

    private SyntaxErrors() {}

    static InputException explain(YAMLException error, String text, String source) {
        if (error instanceof ReaderException reader) {
            int at = Math.max(0, text.indexOf(reader.getCodePoint()));
            int line =
                    (int) text.substring(0, at).chars().filter(c -> c == '\n').count() + 1;
            return new Origin(source, line)
                    .problem(String.format(
                            "the control character U+%04X is not allowed in YAML. Remove it.", reader.getCodePoint()));
        }
        if (!(error instanceof MarkedYAMLException marked) || marked.getProblemMark() == null) {
            return new Origin(source, 0).problem("this is not valid YAML: " + error.getMessage());
        }
        int line = marked.getProblemMark().getLine();
        Origin origin = new Origin(source, line + 1);
        String written = text.lines().skip(line).findFirst().orElse("");
        if (written.matches("[ -]*\t.*")) {
            return origin.problem("a tab is used as indentation, which YAML forbids. Indent with spaces.");
        }
        int seen = text.lines()
                .limit(line + 1L)
                .map(each -> each.matches("( *|[^#]*[:-])\u00a0.*"))
                .toList()
                .lastIndexOf(true);
        if (seen >= 0) {
            return new Origin(source, seen + 1)
                    .problem(
                            "a no-break space stands where YAML needs a plain one, as in text from a web page. Type it again.");
        }
        return origin.problem("this is not valid YAML: "
                + QUOTED.matcher(marked.getProblem()).replaceAll("") + ". " + advice(marked));
    }

    private static String advice(MarkedYAMLException error) {
        String context = requireNonNullElse(error.getContext(), "");
        int start = error.getContextMark() == null ? 0 : error.getContextMark().getLine() + 1;
        if (context.contains("flow") || context.contains("quoted")) {
            return "Check that the bracket, brace or quote opened on line " + start + " is closed.";
        }
        if (context.contains("simple key")) {
            return "A colon, or the blank after it, is probably missing on line " + start + ".";
        }
        if (context.contains("block collection")) {
            return "The list that starts on line " + start
                    + " needs a dash before each item, and the rest of an item indented under it.";
        }
        if (context.contains("block mapping")) {
            return "Line this up with the keys from line " + start + " on, or check for a missing dash above.";
        }
        return "Check the indentation, and put quotes around text that holds ': ' or starts with a sign such as @ or %.";
    }
}

package io.loligo.runner.results;

import java.util.List;
import java.util.regex.Pattern;

/** Normalises a failure's reason, by replacing the parts that differ from one occurrence to the next. */
public final class Signature {
    private static final int LONGEST = 2000;

    private record Rule(Pattern varying, String replacement) {
        Rule(String varying, String replacement) {
            this(Pattern.compile(varying), replacement);
        }
    }

    /** The replacements, in order. They keep exit statuses, and the digits in a test's name, as in generic/013. */
    private static final List<Rule> RULES = List.of(
            new Rule(
                    "\\d{4}-\\d\\d-\\d\\d[T_ ]\\d\\d[:-]?\\d\\d[:-]?\\d\\d([.,]\\d+)?(Z|[+-]\\d\\d:?\\d\\d)?",
                    "<time>"),
            new Rule(
                    "\\b((Mon|Tue|Wed|Thu|Fri|Sat|Sun) )?([A-Z][a-z]{2} +\\d\\d? )?\\d\\d:\\d\\d:\\d\\d([.,]\\d+)?|\\b\\d{4}-\\d\\d-\\d\\d\\b",
                    "<time>"),
            new Rule("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}", "<id>"),
            new Rule("(?<![\\w.<>-])/[^\\s'\"=:]*/cephtest(\\.\\d+)?", "\\$TESTDIR"),
            new Rule(
                    "(?<![\\w>])(/var)?/tmp/[\\w.+-]*?(tmp\\.?\\w{6,}|[._-](?=\\w*[A-Z0-9])\\w{5,}|\\d{3,})(?![\\w.-])",
                    "<tmp>"),
            new Rule("\\b[\\w.-]+@([\\w.-]*\\w|\\[[\\p{XDigit}:]+])(:\\d+)?", "<host>"),
            new Rule(
                    "\\b\\d{1,3}(\\.\\d{1,3}){3}([:-]\\d+)?(/\\d+)?|\\b\\p{XDigit}{1,4}(:\\p{XDigit}{0,4}){2,6}:\\p{XDigit}{1,4}\\b",
                    "<host>"),
            new Rule("\\b[a-z0-9][a-z0-9-]*-\\p{XDigit}{5}-\\d+(r\\d+)?-\\d+(-\\w+)?", "<host>"),
            new Rule(
                    "(?<= on )\\S+(?= with status)|(?<=connection to )\\S+(?= was lost)|(?<= on )[\\w.-]+(?=\\))",
                    "<host>"),
            new Rule(
                    "(?<![\\w/.-])[a-z]+-?\\d+(\\.[a-z][\\w-]*){2,}|(?<![\\w/.-])[a-z]{3,}(?<!sha)\\d{3}(?![\\w/-]|\\.\\w)",
                    "<host>"),
            new Rule("\\b(on|to|from|host|node|reach) [a-z][a-z-]*\\d[\\w-]*(\\.[a-z][\\w-]*)*", "$1 <host>"),
            new Rule("\\b0x\\p{XDigit}+|(?<![A-Za-z0-9])(?=[a-f]*\\d)[0-9a-f]{7,}(?![A-Za-z0-9])", "<id>"),
            new Rule("\\b(\\d+h)?\\d+m\\d+s|\\b\\d+h\\d+m", "<n>s"),
            new Rule("(?<![\\w/-]|status |errno |Errno |code |exit |signal )\\d+(\\.\\d+)?|(?<=[/_-])\\d{4,}", "<n>"),
            new Rule("\\s+", " "));

    private Signature() {}

    public static String of(String reason) {
        // Cut out the middle, since a long command has its test's name at the end.
        String text = reason.length() <= LONGEST
                ? reason
                : reason.substring(0, LONGEST / 2) + " ... " + reason.substring(reason.length() - LONGEST / 2);
        for (Rule rule : RULES) {
            text = rule.varying.matcher(text).replaceAll(rule.replacement);
        }
        return text.strip();
    }
}

package io.loligo.runner.findings;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.regex.Pattern;

/** Picks the lines of a command's output that say what went wrong. */
public final class TellingLines {
    /** How much a line says, from least to most. */
    public enum Rank {
        NONE,
        /** The line says only that something failed, as "BUILD FAILED" does. */
        SUMMARY,
        /** The line mentions an error, as the output of a passing test may do too. */
        MENTION,
        /** The line reports a failed test, a failed assertion or a crash. */
        REPORT
    }

    /** A prefilter that is much faster than the patterns. Most lines contain none of these words. */
    private static final List<String> STEMS = List.of(
            "fail",
            "err",
            "not ok",
            "panic",
            "assert",
            "fatal",
            "exception",
            "fault",
            "abort",
            "sanitizer",
            "timed out",
            "timeout",
            "denied",
            "refused",
            "not found",
            "no such",
            "no space",
            "cannot",
            "can't",
            "could not",
            "unable",
            "mismatch",
            "corrupt",
            "expected",
            "killed",
            "deadlock",
            "data race",
            "bug:",
            "crash",
            "invalid",
            "out of memory");

    private static final Pattern HARMLESS = Pattern.compile(
            "^\\++ |^(?:ok\\b|PASS|\\[ +(?:OK|RUN) +]|=== RUN|--- PASS)|\\bPASSED\\b|\\.\\.\\. ?ok$|\\bXFAIL|^not ok.*# *(?i:todo)"
                    + "|(?i:\\b(?:retry|retrying|ignored|ignoring|warn|warning|debug|as expected|expected failure)\\b)");
    private static final Pattern ZERO_COUNT = Pattern.compile(
            "(?i)\\b(?:0|no|without) (?:tests? )?(?:fail|error)\\w*|\\b(?:fail|error)\\w* ?[:=] ?(?:0|nil|null|none|false)\\b");
    private static final Pattern SUMMARY = Pattern.compile(
            "^\\W*(?:(?i:build|tests?|result|test result|status|some tests|\\d+ tests?|\\d+)\\W+)?(?i:fail(?:ed|ures?)?)\\W*(?:\\(.*\\)|in \\d.*|TESTS?|\\d+ tests?.*)?$"
                    + "|^g?make(?:\\[\\d+])?: \\*\\*\\*|^loligo: line \\d|Tests run: \\d|^\\W*\\d+ (?:failed|errors?|tests?|passed)\\b|^FAIL\\s+\\S+\\s+[\\d.]+s$|^test result: ");
    private static final Pattern REPORT = Pattern.compile(
            "\\bFAIL(?:ED|URE)?\\b|^not ok\\b|\\bpanic(?::|ked\\b)|\\bFATAL\\b|(?i:\\bassert(?:ion)?\\b.*\\bfail|^fatal\\b)|\\bBUG:"
                    + "|^(?:E +|Caused by: |Exception in thread \"[^\"]*\" )?[\\w.$]*(?:\\wError|Exception)(?::|$)|Segmentation fault|\\w+Sanitizer:|DATA RACE");
    private static final Pattern MENTION = Pattern.compile(
            "(?i)(?<![\\w/.-])(?:errors?|fail(?:s|ed|ure)?|fatal|exception|abort(?:ed)?|timed out|denied|refused|not found|no such|no space|cannot|can't"
                    + "|could not|unable to|mismatch|corrupt(?:ed|ion)?|unexpected|expected .* (?:got|but)|killed|deadlock|crash(?:ed)?|invalid|out of memory)(?![\\w/-]|\\.\\w)");

    private TellingLines() {}

    /** Ranks a line, which must have no terminal codes. */
    public static Rank rank(String line) {
        String lower = line.toLowerCase(Locale.ROOT);
        if (STEMS.stream().noneMatch(lower::contains)) {
            return Rank.NONE;
        }
        String text = ZERO_COUNT.matcher(line.strip()).replaceAll("");
        if (SUMMARY.matcher(text).find()) {
            return MENTION.matcher(text).find() ? Rank.SUMMARY : Rank.NONE;
        } else if (text.matches("(?s)(?:\\W*FAIL|not ok(?!.*# *(?i:todo))).*")) {
            // This comes before the HARMLESS check, since a failed test's name may contain any word, such as "retry".
            return Rank.REPORT;
        } else if (HARMLESS.matcher(text).find()) {
            return Rank.NONE;
        }
        return REPORT.matcher(text).find() ? Rank.REPORT : MENTION.matcher(text).find() ? Rank.MENTION : Rank.NONE;
    }

    /** Whether the line reports a test that passed, a retry or the like. */
    public static boolean isHarmless(String line) {
        return HARMLESS.matcher(line.strip()).find();
    }

    /** Returns the lines of the highest rank, in their order. Returns none if no line says anything about a failure. */
    public static <T> List<T> best(List<T> lines, Function<T, String> text) {
        EnumMap<Rank, List<T>> byRank = new EnumMap<>(Rank.class);
        lines.forEach(line -> byRank.computeIfAbsent(rank(text.apply(line)), any -> new ArrayList<>())
                .add(line));
        byRank.remove(Rank.NONE);
        return byRank.keySet().stream()
                .max(Comparator.naturalOrder())
                .map(byRank::get)
                .orElse(List.of());
    }
}

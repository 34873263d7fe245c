package io.loligo.runner.results;

import static java.util.stream.Collectors.joining;

import io.loligo.runner.Status;
import io.loligo.runner.findings.Findings;
import io.loligo.runner.findings.TellingLines;
import io.loligo.runner.store.StoredJob;
import java.util.Comparator;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * One thing that went wrong in a job. Two failures are the same if they have the same symptoms.
 *
 * @param text a test case's name, or a line without the parts that vary
 * @param message a failed test case's message, or for the kind {@code REASON} the reason alone, without the parts that
 *     vary
 */
record Symptom(Kind kind, String text, String message) {
    private static final int LAST_LINES = 3;

    /**
     * Matches test names, which are added back to a line's signature. A signature drops most numbers, but the number in
     * a test's name tells one test from another.
     */
    private static final Pattern TEST_NAME =
            Pattern.compile("(?i)(?<![\\w/.-])(?:test|case|check|spec|bug)\\w*(?:\\[[^]]*]|[ -]#?\\d+(?![\\w.]))?");

    enum Kind {
        /** The reason why a job is dead. */
        DEATH,
        /** A failed test case of a report. */
        CASE,
        /** A line of the output that says what went wrong. */
        LINE,
        /** The failure's reason and the end of the output, used when no line says more. */
        REASON
    }

    /** Returns a job's symptoms, sorted so that the order in which tests ran does not matter. */
    static List<Symptom> of(StoredJob job) {
        return find(job).distinct().sorted(Comparator.comparing(Symptom::key)).toList();
    }

    private static Stream<Symptom> find(StoredJob job) {
        Findings findings = job.findings();
        if (job.status() == Status.DEAD) {
            return Stream.of(new Symptom(Kind.DEATH, Signature.of(job.detail()), ""));
        } else if (!findings.reportedFailures().isEmpty()) {
            int unlisted = findings.counts().failed() - findings.failedCases().size();
            return Stream.concat(
                    findings.reportedFailures().stream()
                            .map(each -> new Symptom(Kind.CASE, each.name(), Signature.of(each.message()))),
                    Stream.of(new Symptom(Kind.REASON, "and " + unlisted + " more", ""))
                            .filter(any -> unlisted > 0));
        }
        String script = findings.failedCases().stream()
                .findFirst()
                .map(each -> each.name() + ": ")
                .orElse("");
        List<String> lines = job.excerpt().stream()
                .map(Findings.Line::text)
                .filter(line -> !line.isBlank())
                .toList();
        List<String> telling = TellingLines.best(lines, line -> line);
        if (!telling.isEmpty() && TellingLines.rank(telling.get(0)) != TellingLines.Rank.SUMMARY) {
            return telling.stream().map(line -> new Symptom(Kind.LINE, script + signature(line), ""));
        }
        List<String> last =
                lines.stream().filter(line -> !TellingLines.isHarmless(line)).toList();
        return Stream.of(new Symptom(
                Kind.REASON,
                Signature.of(job.detail())
                        + last.stream()
                                .skip(Math.max(0, last.size() - LAST_LINES))
                                .map(line -> "\n" + signature(line))
                                .collect(joining()),
                Signature.of(job.detail())));
    }

    private static String signature(String line) {
        String signature = Signature.of(line);
        return signature
                + TEST_NAME
                        .matcher(line)
                        .results()
                        .map(MatchResult::group)
                        .filter(name -> !signature.contains(name))
                        .map(name -> " (" + name + ")")
                        .collect(joining());
    }

    boolean hasLastLines() {
        return kind == Kind.REASON && text.contains("\n");
    }

    /**
     * Returns the key by which symptoms are compared. It leaves out the message, so a test case that fails with another
     * message has the same key.
     */
    String key() {
        return kind + " " + text;
    }

    static List<String> keys(List<Symptom> symptoms) {
        return symptoms.stream().map(Symptom::key).toList();
    }
}

package io.loligo.runner.findings;

import static java.util.Objects.requireNonNullElse;

import io.loligo.facets.Words;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the Test Anything Protocol. Indented subtests are not counted; only the line that sums them up is. */
final class TapReader {
    private static final Pattern PLAN = Pattern.compile("1\\.\\.([0-9]{1,9})\\s*(?:#\\s*(.*))?");
    private static final Pattern RESULT = Pattern.compile("(not )?ok(?:\\s+([0-9]+)\\b)?(?:\\s+(?:-\\s*)?(.*))?");
    private static final Pattern DIRECTIVE = Pattern.compile("(?i)(?:^|\\s)#\\s*(skip\\S*|todo\\b)\\s*(.*)");

    /** Matches a test's duration, as {@code bats --timing} writes it. */
    private static final Pattern TIME = Pattern.compile(" (?:# )?in ([0-9]{1,9}) ?ms$");

    private final List<TestCase> cases = new ArrayList<>();
    private final StringBuilder diagnostics = new StringBuilder();
    private int plans;
    private long planned;

    private TapReader() {}

    static Report read(String text) {
        TapReader reader = new TapReader();
        Optional<String> problem = reader.readAll(text);
        reader.endCase();
        return new Report(reader.cases, problem);
    }

    private Optional<String> readAll(String text) {
        String skipReason = "";
        for (Iterator<String> lines = text.lines().iterator(); lines.hasNext(); ) {
            String line = lines.next().stripTrailing();
            line = line.indexOf('\u001b') < 0 ? line : Words.plain(line);
            Matcher result = RESULT.matcher(line);
            Matcher plan = PLAN.matcher(line);
            if (result.matches()) {
                endCase();
                cases.add(testCase(result));
            } else if (plan.matches()) {
                plans++;
                planned += Integer.parseInt(plan.group(1));
                skipReason = requireNonNullElse(plan.group(2), "");
            } else if (line.strip().startsWith("Bail out!")) {
                return Optional.of("ends early: " + line.strip());
            } else if (line.startsWith("#") || line.startsWith(" ")) {
                diagnostics.append(line.replaceFirst("^# ?|^  ", "")).append('\n');
            }
            if (cases.size() > Report.MAX_CASES) {
                return Optional.of("has more than " + Report.MAX_CASES + " test cases");
            }
        }
        return checkPlan(skipReason);
    }

    private Optional<String> checkPlan(String skipReason) {
        if (plans == 0) {
            return Optional.of(
                    cases.isEmpty()
                            ? "is neither JUnit XML nor TAP"
                            : "is cut short: it has no plan, such as 1.." + cases.size());
        } else if (planned != cases.size()) {
            return Optional.of((planned > cases.size() ? "is cut short: it" : "is inconsistent: it") + " plans "
                    + Words.count(planned, "test") + " and has " + cases.size());
        } else if (planned == 0 && !skipReason.isEmpty()) {
            cases.add(new TestCase("(all tests)", TestCase.Status.SKIP, Duration.ZERO, skipReason, ""));
        }
        return Optional.empty();
    }

    /** Parses a result line. A failed test with the to-do directive is an expected failure, so it counts as skipped. */
    private TestCase testCase(Matcher result) {
        String name = requireNonNullElse(result.group(3), "");
        TestCase.Status status = result.group(1) == null ? TestCase.Status.PASS : TestCase.Status.FAIL;
        String message = "";
        Matcher directive = DIRECTIVE.matcher(name);
        if (directive.find()) {
            boolean skips = directive.group(1).toLowerCase(Locale.ROOT).startsWith("skip");
            status = skips == (status == TestCase.Status.PASS) ? TestCase.Status.SKIP : status;
            message = directive.group(2);
            name = name.substring(0, directive.start());
        }
        Matcher time = TIME.matcher(name);
        Duration duration = time.find() ? Duration.ofMillis(Long.parseLong(time.group(1))) : Duration.ZERO;
        name = time.replaceFirst("").replace("\\#", "#").strip();
        return new TestCase(name.isEmpty() ? "test " + (cases.size() + 1) : name, status, duration, message, "");
    }

    /** Attaches the diagnostic lines that followed a failed test's line to that test. */
    private void endCase() {
        int last = cases.size() - 1;
        if (last >= 0 && cases.get(last).status() == TestCase.Status.FAIL && !diagnostics.isEmpty()) {
            String text = diagnostics
                    .toString()
                    .replaceAll("(?m)^(---|\\.\\.\\.)$\n", "")
                    .strip();
            TestCase failed = cases.get(last);
            cases.set(last, new TestCase(failed.name(), failed.status(), failed.duration(), text, text));
        }
        diagnostics.setLength(0);
    }
}

package io.loligo.runner.findings;

import static java.util.stream.Collectors.joining;

import io.loligo.facets.Words;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The summary of what a job found. It is small enough to be read with every job of a run.
 *
 * @param failedCases the first {@link #MAX_FAILED_CASES} failed cases
 * @param excerpt the lines of the log that say most about the failure, with their neighbours
 * @param variant equal for jobs whose configs ask for the same test; empty if that is not known
 * @param servedBefore for each reused machine, the jobs that ran on it earlier
 */
public record Findings(
        Counts counts,
        List<FailedCase> failedCases,
        List<Line> excerpt,
        Map<String, Metric> metrics,
        String variant,
        Map<String, List<String>> servedBefore) {
    public static final Findings NONE = new Findings(new Counts(0, 0, 0), List.of(), List.of(), Map.of(), "");
    public static final int MAX_FAILED_CASES = 200;

    public Findings(
            Counts counts,
            List<FailedCase> failedCases,
            List<Line> excerpt,
            Map<String, Metric> metrics,
            String variant) {
        this(counts, failedCases, excerpt, metrics, variant, Map.of());
    }

    /**
     * Returns a note, to show with a failure, that the job ran on reused machines. Returns empty if all of its machines
     * were fresh.
     */
    public Optional<String> reuseCaveat() {
        return Optional.of(servedBefore.values().stream()
                        .map(jobs -> jobs.get(jobs.size() - 1))
                        .distinct()
                        .collect(joining(", ")))
                .filter(last -> !last.isEmpty())
                .map(last -> "It ran on " + Words.count(servedBefore.size(), "reused machine") + ", after " + last
                        + ". A rerun takes fresh ones.");
    }

    /** The number of the job's test cases with each status. */
    public record Counts(int passed, int failed, int skipped) {
        public static Counts of(List<TestCase> cases) {
            int[] byStatus = new int[TestCase.Status.values().length];
            cases.forEach(each -> byStatus[
                    each.status() == TestCase.Status.PASS ? 0 : each.status() == TestCase.Status.FAIL ? 1 : 2]++);
            return new Counts(byStatus[0], byStatus[1], byStatus[2]);
        }

        public int total() {
            return passed + failed + skipped;
        }

        public Counts plus(Counts other) {
            return new Counts(passed + other.passed, failed + other.failed, skipped + other.skipped);
        }

        /** Formats the counts, such as "2 failed, 40 passed". */
        public String text() {
            return Stream.of(failed + " failed", passed + " passed", skipped + " skipped")
                    .filter(part -> !part.startsWith("0 "))
                    .collect(joining(", "));
        }
    }

    /**
     * A test case that failed.
     *
     * @param offset the offset of the log line that reports the failure
     * @param isScript whether the case is a whole script, which may fail for many different reasons
     */
    public record FailedCase(String name, String message, long offset, boolean isScript) {}

    /**
     * A line of the log, without the logger's prefix.
     *
     * @param afterGap whether lines before this one are left out
     */
    public record Line(long offset, String text, boolean afterGap) {}

    /** A measured value. Only a metric that the job declares has a direction. */
    public record Metric(double value, Optional<Better> better) {
        /** Formats a value with four significant digits, but keeps every digit before the point. */
        public static String format(double value) {
            int digits = Math.max(4, (int) Math.log10(Math.max(1, Math.abs(value))) + 1);
            BigDecimal rounded =
                    BigDecimal.valueOf(value).round(new MathContext(digits)).stripTrailingZeros();
            return Math.abs(rounded.scale()) > 15 || digits > 15 ? Double.toString(value) : rounded.toPlainString();
        }
    }

    /** Whether higher or lower values of a metric are better. */
    public enum Better {
        HIGHER,
        LOWER;

        public String word() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** Returns the failed cases that came from test reports, leaving out whole scripts. */
    public List<FailedCase> reportedFailures() {
        return failedCases.stream().filter(each -> !each.isScript).toList();
    }
}

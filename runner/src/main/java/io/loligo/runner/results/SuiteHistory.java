package io.loligo.runner.results;

import static java.util.stream.Collectors.groupingBy;

import com.google.common.collect.Lists;
import io.loligo.runner.Status;
import io.loligo.runner.findings.Cases;
import io.loligo.runner.findings.Findings;
import io.loligo.runner.findings.TestCase;
import io.loligo.runner.store.RunInfo;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.store.StoredRun;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * The jobs, test cases and metrics of a suite's runs, by the revision that each run tested.
 *
 * @param columns the revisions, oldest first
 * @param runsWithoutCases how many of the oldest runs have their test cases left out, because there are too many
 */
public record SuiteHistory(
        List<Column> columns, List<Row> jobs, List<Row> cases, List<Series> metrics, int runsWithoutCases) {
    private static final int MAX_RUNS = 30;
    private static final int MAX_CASES = 500_000;

    /** A revision and its runs, oldest first. A run that has no revision is a column of its own. */
    public record Column(List<StoredRun> runs) {
        public StoredRun latest() {
            return runs.get(runs.size() - 1);
        }
    }

    /** How a job or a test case ended in one job of one column. A skipped case has no outcome. */
    public record Outcome(int column, StoredJob job, Status status, Duration duration) {}

    /** A job, or one test case of a job. For a job, {@code testCase} is the empty string. */
    public record Row(String job, String testCase, List<Outcome> outcomes) {
        public long failures() {
            return outcomes.stream().filter(each -> each.status == Status.FAIL).count();
        }

        /** The number of revisions on which the same job both passed and failed. */
        public long flakyRevisions() {
            return outcomes.stream()
                    .filter(failed -> failed.status == Status.FAIL
                            && outcomes.stream()
                                    .anyMatch(other -> other.status == Status.PASS
                                            && other.column == failed.column
                                            && other.job
                                                    .findings()
                                                    .variant()
                                                    .equals(failed.job
                                                            .findings()
                                                            .variant())))
                    .map(Outcome::column)
                    .distinct()
                    .count();
        }

        public Duration meanDuration() {
            return Duration.ofNanos((long) outcomes.stream()
                    .filter(each -> each.status != Status.DEAD)
                    .mapToLong(each -> each.duration.toNanos())
                    .average()
                    .orElse(0));
        }

        public List<Outcome> in(int column) {
            return outcomes.stream().filter(each -> each.column == column).toList();
        }
    }

    public record Point(int column, StoredJob job, double value) {}

    /** One metric of one job, oldest value first. */
    public record Series(String job, String name, Optional<Findings.Better> better, List<Point> points) {}

    /** How the rows are sorted. */
    public enum Order {
        FAILING,
        FLAKY,
        SLOW;

        private long score(Row row) {
            return switch (this) {
                case FAILING -> row.failures();
                case FLAKY -> row.flakyRevisions();
                case SLOW -> row.meanDuration().toNanos();
            };
        }

        public String word() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** Reads a suite's history, counting only the jobs whose description contains {@code only}. */
    public static SuiteHistory of(Store store, RunInfo suite, String only, Order order) {
        return of(
                store.runs().ofSuite(suite, MAX_RUNS).stream()
                        .map(run -> RunJobs.verdictsOf(store, run))
                        .map(run -> new RunJobs(
                                run.run(),
                                run.jobs().stream()
                                        .filter(job -> job.description().contains(only))
                                        .toList(),
                                run.cases()))
                        .filter(run -> !run.jobs().isEmpty())
                        .toList(),
                order);
    }

    static SuiteHistory of(List<RunJobs> newestFirst, Order order) {
        Map<String, List<StoredRun>> byCode = Lists.reverse(newestFirst).stream()
                .collect(groupingBy(
                        RunJobs::code, LinkedHashMap::new, Collectors.mapping(RunJobs::run, Collectors.toList())));
        List<String> codes = List.copyOf(byCode.keySet());
        Map<List<String>, Row> jobs = new LinkedHashMap<>();
        Map<List<String>, Row> cases = new LinkedHashMap<>();
        Map<List<String>, Series> metrics = new LinkedHashMap<>();
        long caseCount = 0;
        int runsWithoutCases = 0;
        for (RunJobs run : newestFirst) {
            int column = codes.indexOf(run.code());
            for (StoredJob job : run.jobs()) {
                add(
                        jobs,
                        "",
                        new Outcome(column, job, job.status(), job.duration().orElse(Duration.ZERO)));
                job.findings()
                        .metrics()
                        .forEach((name, metric) -> metrics.computeIfAbsent(
                                        List.of(job.description(), name),
                                        key -> new Series(job.description(), name, metric.better(), new ArrayList<>()))
                                .points
                                .add(0, new Point(column, job, metric.value())));
                caseCount += job.findings().counts().total();
            }
            if (caseCount > MAX_CASES) {
                runsWithoutCases++;
            } else {
                run.jobs()
                        .forEach(job -> addCases(cases, column, job, run.cases().apply(job)));
            }
        }
        return new SuiteHistory(
                byCode.values().stream().map(Column::new).toList(),
                sorted(jobs, order),
                sorted(cases, order),
                List.copyOf(metrics.values()),
                runsWithoutCases);
    }

    private static void addCases(Map<List<String>, Row> rows, int column, StoredJob job, Cases cases) {
        cases.all().stream()
                .filter(each -> each.status() != TestCase.Status.SKIP)
                .forEach(each -> add(
                        rows,
                        each.name(),
                        new Outcome(
                                column,
                                job,
                                each.status() == TestCase.Status.PASS ? Status.PASS : Status.FAIL,
                                each.duration())));
    }

    private static void add(Map<List<String>, Row> rows, String testCase, Outcome outcome) {
        String job = outcome.job.description();
        rows.computeIfAbsent(List.of(job, testCase), key -> new Row(job, testCase, new ArrayList<>()))
                .outcomes
                .add(0, outcome);
    }

    private static List<Row> sorted(Map<List<String>, Row> rows, Order order) {
        return rows.values().stream()
                .map(row -> Map.entry(-order.score(row), row))
                .sorted(Map.Entry.comparingByKey())
                .map(Map.Entry::getValue)
                .toList();
    }
}

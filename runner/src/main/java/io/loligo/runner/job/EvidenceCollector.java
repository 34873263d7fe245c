package io.loligo.runner.job;

import static java.util.stream.Collectors.joining;

import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import io.loligo.runner.Verdict;
import io.loligo.runner.archive.FailureExcerpt;
import io.loligo.runner.archive.JobArchive;
import io.loligo.runner.archive.RunArchive;
import io.loligo.runner.findings.Cases;
import io.loligo.runner.findings.Evidence;
import io.loligo.runner.findings.Findings;
import io.loligo.runner.findings.MetricsFile;
import io.loligo.runner.findings.Report;
import io.loligo.runner.findings.TestCase;
import io.loligo.runner.plan.ExpectedResults;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.apache.commons.lang3.StringUtils;

/** Gathers what a job finds beside its verdict: test cases, metrics, and the lines that explain a failure. */
final class EvidenceCollector {
    private static final int MAX_NAMED = 5;
    private static final int LONGEST_HEADLINE = 300;

    private final ExpectedResults expected;
    private final JobArchive archive;
    private final VerdictRecorder verdicts;
    private final Consumer<String> notes;
    private final List<TestCase> cases = new ArrayList<>();
    private final List<Findings.FailedCase> failed = new ArrayList<>();
    private final MetricsFile metrics = new MetricsFile();
    private final Map<String, List<String>> servedBefore = new TreeMap<>();
    private volatile long taskStart;
    private volatile long failedTaskStart;
    private volatile long failedAt;

    EvidenceCollector(ExpectedResults expected, JobArchive archive, VerdictRecorder verdicts, Consumer<String> notes) {
        this.expected = expected;
        this.archive = archive;
        this.verdicts = verdicts;
        this.notes = notes;
    }

    void markTask(long logOffset) {
        taskStart = logOffset;
    }

    /** Records the jobs that a reused machine ran before, and returns these lists for all machines by name. */
    synchronized Map<String, List<String>> addEarlierJobs(String machine, List<String> jobs) {
        servedBefore.put(machine, jobs);
        return new TreeMap<>(servedBefore);
    }

    void markFailure() {
        failedTaskStart = taskStart;
        failedAt = archive.log().size();
    }

    /** Records a script that a task ran as a test case. It does not change the verdict, since the task does that. */
    synchronized void addScript(TestCase script) {
        if (cases.size() < Report.MAX_CASES || script.status() == TestCase.Status.FAIL) {
            add(script, true);
        }
    }

    private void add(TestCase found, boolean isScript) {
        TestCase stored = found.forStoring(archive.log().redactor());
        cases.add(stored);
        if (stored.status() == TestCase.Status.FAIL && failed.size() < Findings.MAX_FAILED_CASES) {
            failed.add(new Findings.FailedCase(
                    stored.name(),
                    StringUtils.abbreviate(StringUtils.normalizeSpace(stored.message()), LONGEST_HEADLINE),
                    archive.log().size(),
                    isScript));
            archive.log()
                    .error(
                            "reports",
                            "Test case failed: " + stored.name() + (isScript ? "" : "\n" + stored.explanation()));
        }
    }

    /** Reads the reports and the metrics among the files that were fetched. Each directory holds one node's. */
    synchronized void readFetchedFiles(List<Path> directories) {
        try {
            readMetrics(directories);
            if (!expected.reports().isEmpty()) {
                readReports(directories.stream().filter(Files::isDirectory).toList());
            }
        } catch (IOException | UncheckedIOException e) {
            throw new UnavailableException(
                    "Cannot read the reports in " + archive.directory() + ": " + Words.cause(e) + ".", e);
        }
    }

    private void readMetrics(List<Path> directories) throws IOException {
        for (Path directory : directories) {
            if (Files.isRegularFile(directory.resolve(MetricsFile.NAME))) {
                metrics.add(directory.resolve(MetricsFile.NAME))
                        .ifPresent(problem ->
                                notes.accept("$LOLIGO_METRICS of " + directory.getFileName() + " " + problem + "."));
            }
        }
        Set<String> missing = new TreeSet<>(expected.metrics().keySet());
        missing.removeAll(metrics.metrics(Map.of()).keySet());
        if (!missing.isEmpty() && verdicts.isPassing()) {
            notes.accept("The job wrote no value to $LOLIGO_METRICS for " + Words.choices(missing) + ".");
        }
    }

    private void readReports(List<Path> directories) throws IOException {
        List<String> problems = new ArrayList<>();
        int before = cases.size();
        Set<Path> files = new LinkedHashSet<>();
        for (ExpectedResults.Glob glob : expected.reports()) {
            List<Path> matches = new ArrayList<>();
            for (Path directory : directories) {
                RunArchive.files(directory).stream()
                        .filter(glob::matches)
                        .map(directory::resolve)
                        .forEach(matches::add);
            }
            if (matches.isEmpty()) {
                problems.add("The report " + glob.text() + " is missing: no node has such a file in $TESTDIR/archive."
                        + (glob.text().startsWith("archive/")
                                ? " The path starts below that directory, so leave out 'archive/'."
                                : ""));
            }
            files.addAll(matches);
        }
        for (Path file : files) {
            Report report =
                    cases.size() > Report.MAX_CASES ? new Report(List.of(), Optional.empty()) : Report.read(file);
            report.cases().forEach(each -> add(each, false));
            report.describeProblem(archive.directory().relativize(file)).ifPresent(problems::add);
        }
        if (cases.size() > Report.MAX_CASES) {
            problems.add("The reports have more than " + Report.MAX_CASES + " test cases. Split the job.");
        } else if (cases.size() == before && problems.isEmpty()) {
            problems.add("The reports hold no test case, so nothing is known to have been tested.");
        }
        judge(cases.subList(before, cases.size()), problems);
    }

    private void judge(List<TestCase> reported, List<String> problems) {
        List<String> names = reported.stream()
                .filter(each -> each.status() == TestCase.Status.FAIL)
                .map(TestCase::name)
                .toList();
        archive.log()
                .info(
                        "reports",
                        "Test cases: "
                                + (reported.isEmpty()
                                        ? "none"
                                        : Findings.Counts.of(reported).text()));
        if (!names.isEmpty()) {
            verdicts.recordOrElaborate(reasonFor(names));
        }
        problems.forEach(problem -> verdicts.record(new Verdict.Failed(problem, "")));
    }

    /** The names are sorted, so that the reason is the same in whichever order the reports were read. */
    static String reasonFor(List<String> failedCases) {
        return Words.count(failedCases.size(), "test case") + " failed: "
                + failedCases.stream().sorted().limit(MAX_NAMED).collect(joining(", "))
                + (failedCases.size() > MAX_NAMED ? " and " + (failedCases.size() - MAX_NAMED) + " more" : "");
    }

    synchronized Evidence gather() {
        return new Evidence(
                new Findings(
                        Findings.Counts.of(cases),
                        List.copyOf(failed),
                        excerpt(),
                        metrics.metrics(expected.metrics()),
                        expected.variant(),
                        new TreeMap<>(servedBefore)),
                Cases.of(cases));
    }

    private List<Findings.Line> excerpt() {
        try {
            return FailureExcerpt.of(archive, verdicts.verdict().output(), failedTaskStart, failedAt);
        } catch (IOException e) {
            archive.log().error("run", "Cannot search the log for the cause: " + Words.cause(e));
            return List.of();
        }
    }
}

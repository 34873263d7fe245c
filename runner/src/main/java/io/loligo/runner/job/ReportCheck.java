package io.loligo.runner.job;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import io.loligo.runner.archive.JobLog;
import io.loligo.runner.archive.RunArchive;
import io.loligo.runner.findings.Report;
import io.loligo.runner.findings.TestCase;
import io.loligo.runner.plan.ExpectedResults;
import io.loligo.runner.remote.RemoteNode;
import io.loligo.runner.task.Command;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Reads the reports on the nodes while the job still runs, so that a failed test case is seen before its report is
 * overwritten or Loligo is killed. {@link EvidenceCollector} records the cases later, from the fetched files.
 */
final class ReportCheck {
    /** Prints each file's time of change, size and path. A task may have removed the directory, or files meanwhile. */
    private static final Command LIST = Command.script(
                    "find \"$TESTDIR/archive/\" -type f -printf '%C@ %s %P\\0' 2>/dev/null || true")
            .shownAs("list the reports");

    private static final int MAX_LOGGED = 5;

    private final List<ExpectedResults.Glob> globs;
    private final Scratch scratch;
    private final JobLog log;

    /** For each node, the lines of its last listing. A soak that adds a report each time then reads each only once. */
    private final Map<String, Set<String>> listed = new ConcurrentHashMap<>();

    /**
     * What is wrong with the reports that are new or have changed since the last check.
     *
     * @param problems a sentence for each report that is cut short or not valid
     */
    record Result(List<String> failedCases, List<String> problems) {
        Optional<String> caseFailure() {
            return failedCases.isEmpty() ? Optional.empty() : Optional.of(EvidenceCollector.reasonFor(failedCases));
        }

        Optional<String> anyFailure() {
            return caseFailure().or(problems.stream()::findFirst);
        }
    }

    ReportCheck(List<ExpectedResults.Glob> globs, Scratch scratch, JobLog log) {
        this.globs = globs;
        this.scratch = scratch;
        this.log = log;
    }

    Result check(List<RemoteNode> nodes) throws InterruptedException {
        Result result = new Result(new ArrayList<>(), new ArrayList<>());
        if (globs.isEmpty()) {
            return result;
        }
        for (RemoteNode node : nodes) {
            List<String> changed = changedReports(node);
            if (!changed.isEmpty()) {
                read(node, changed, result);
            }
        }
        return result;
    }

    private List<String> changedReports(RemoteNode node) throws InterruptedException {
        ByteArrayOutputStream listing = new ByteArrayOutputStream();
        node.stream(node.asRootIfPossible(LIST), listing);
        Set<String> now = Stream.of(listing.toString(UTF_8).split("\0"))
                .filter(line -> !line.isEmpty() && globs.stream().anyMatch(glob -> glob.matches(Path.of(path(line)))))
                .collect(Collectors.toSet());
        Set<String> before = listed.getOrDefault(node.name(), Set.of());
        listed.put(node.name(), now);
        return now.stream()
                .filter(line -> !before.contains(line))
                .map(ReportCheck::path)
                .toList();
    }

    private static String path(String line) {
        return line.substring(line.indexOf(' ', line.indexOf(' ') + 1) + 1);
    }

    private void read(RemoteNode node, List<String> paths, Result result) throws InterruptedException {
        Path copies = scratch.newDirectory();
        try {
            node.fetchFiles(node.testDirectory() + "/archive", paths, copies);
            for (Path file : RunArchive.files(copies)) {
                Report report = Report.read(copies.resolve(file));
                report.cases().stream()
                        .filter(each -> each.status() == TestCase.Status.FAIL)
                        .forEach(each -> addFailed(each.forStoring(log.redactor()), result));
                report.describeProblem(Path.of("remote", node.name()).resolve(file))
                        .ifPresent(result.problems::add);
            }
        } catch (IOException | UncheckedIOException e) {
            throw new UnavailableException(
                    "Cannot read the reports of " + node.name() + ": " + Words.cause(e) + ".", e);
        } finally {
            scratch.delete(copies);
        }
    }

    private void addFailed(TestCase failed, Result result) {
        result.failedCases.add(failed.name());
        if (result.failedCases.size() <= MAX_LOGGED) {
            log.error("reports", "Test case failed: " + failed.name() + "\n" + failed.explanation());
        }
    }
}

package io.loligo.runner.results.report;

import static java.util.stream.Collectors.joining;

import io.loligo.facets.Words;
import io.loligo.runner.Status;
import io.loligo.runner.archive.JobArchive;
import io.loligo.runner.archive.RunArchive;
import io.loligo.runner.findings.Findings;
import io.loligo.runner.results.FailureGroup;
import io.loligo.runner.results.Regressions;
import io.loligo.runner.results.Results;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.store.StoredRun;
import java.util.List;
import java.util.Optional;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.time.DurationFormatUtils;
import org.apache.commons.text.WordUtils;

/**
 * Formats results as plain text, for the terminal and for mail. The header and the sections follow teuthology's layout.
 */
public final class ResultsText {
    private static final List<Status> ORDER = List.of(
            Status.FAIL, Status.DEAD, Status.RUNNING, Status.BOOTING, Status.WAITING, Status.QUEUED, Status.PASS);
    private static final String RULE = "=".repeat(65) + "\n";
    private static final int MAX_GROUPS = 20;
    private static final int MAX_EXAMPLES = 3;
    private static final int MAX_LINES = 8;

    private ResultsText() {}

    public static String subject(StoredRun run) {
        return ORDER.stream()
                        .filter(status -> run.count(status) > 0)
                        .map(status -> run.count(status) + " " + status.word())
                        .collect(joining(", "))
                + " in " + run.name();
    }

    /** Formats the full report. {@code page} is the address of the run's page, if it has one. */
    public static String of(Results results, Optional<String> page) {
        StoredRun run = results.run();
        StringBuilder text = new StringBuilder("Test Run: " + run.name() + "\n" + RULE);
        page.ifPresent(url -> text.append("info:    " + url + "\n"));
        text.append("logs:    " + run.sending().location().orElse(run.archive().toString()) + "\n");
        text.append(
                run.info().revision().isEmpty() ? "" : "tested:  " + run.info().revision() + "\n");
        text.append("failed:  %d\ndead:    %d\nrunning: %d\nwaiting: %d\nqueued:  %d\npassed:  %d\n"
                .formatted(
                        run.count(Status.FAIL),
                        run.count(Status.DEAD),
                        run.count(Status.RUNNING),
                        run.count(Status.WAITING) + run.count(Status.BOOTING),
                        run.count(Status.QUEUED),
                        run.count(Status.PASS)));
        results.cost().ifPresent(cost -> text.append("machine-hours: " + cost.text() + "\n"));
        if (!results.groups().isEmpty()) {
            text.append("\nTriage\n" + RULE + groups(results.groups()));
        }
        if (!results.regressions().found().isEmpty()) {
            text.append("\nMetrics\n" + RULE + regressions(results.regressions()));
        }
        for (Status status : ORDER) {
            if (run.count(status) > 0) {
                text.append("\n" + StringUtils.capitalize(status.word()) + "\n" + RULE);
                results.jobs().stream()
                        .filter(job -> job.status() == status)
                        .forEach(job -> text.append(job(job, run, page)));
            }
        }
        return Words.plain(text.toString());
    }

    private static String job(StoredJob job, StoredRun run, Optional<String> page) {
        return "[" + job.id() + "] " + StringUtils.normalizeSpace(job.description()) + "\n"
                + page.map(url -> "info:    " + url + "/jobs/" + job.id() + "\n")
                        .orElse("")
                + job.duration()
                        .map(time ->
                                "time:    " + DurationFormatUtils.formatDuration(time.toMillis(), "HH:mm:ss") + "\n")
                        .orElse("")
                + (job.findings().counts().total() == 0
                        ? ""
                        : "cases:   " + job.findings().counts().text() + "\n")
                + (job.isFailure()
                        ? "log:     "
                                + new RunArchive(run.archive()).job(job.id()).resolve(JobArchive.LOG) + "\n"
                                + WordUtils.wrap(job.detail(), 75).indent(4)
                        : "")
                + "\n";
    }

    private static String groups(List<FailureGroup> groups) {
        StringBuilder text = new StringBuilder();
        for (FailureGroup group : groups.subList(0, Math.min(groups.size(), MAX_GROUPS))) {
            text.append("  " + group.headline() + " (" + group.label().word() + "). " + group.evidence() + "\n");
            text.append(cause(group.example()).indent(4));
            group.suspects().forEach(suspect -> text.append("    Suspect: " + suspect.text() + ".\n"));
            group.jobs().stream()
                    .limit(MAX_EXAMPLES)
                    .forEach(job -> text.append(
                            "    job " + job.id() + ": " + StringUtils.normalizeSpace(job.description()) + "\n"
                                    + job.findings()
                                            .reuseCaveat()
                                            .filter(any -> job.status() == Status.FAIL)
                                            .map(caveat -> caveat.indent(6))
                                            .orElse("")));
            text.append(
                    group.jobs().size() > MAX_EXAMPLES
                            ? "    and " + (group.jobs().size() - MAX_EXAMPLES) + " more\n"
                            : "");
        }
        return text
                + (groups.size() > MAX_GROUPS
                        ? "  and " + Words.count(groups.size() - MAX_GROUPS, "more group") + "\n"
                        : "");
    }

    /** Returns a failure's reason, followed by its failed test cases, or else by its most informative log lines. */
    public static String cause(StoredJob job) {
        List<Findings.FailedCase> cases = job.findings().reportedFailures();
        List<String> lines = cases.isEmpty()
                ? job.tellingLines().stream().map(line -> "| " + line.text()).toList()
                : cases.stream()
                        .map(each -> "FAIL " + each.name() + (each.message().isEmpty() ? "" : ": " + each.message()))
                        .toList();
        int more = (cases.isEmpty() ? lines.size() : job.findings().counts().failed()) - MAX_LINES;
        return job.detail() + "\n"
                + lines.stream().limit(MAX_LINES).map(line -> line + "\n").collect(joining())
                + (more > 0 ? "and " + more + " more\n" : "");
    }

    public static String regressions(Regressions regressions) {
        return regressions.found().stream()
                        .map(each -> "  job " + each.job().id() + ": "
                                + StringUtils.normalizeSpace(each.job().description()) + "\n    " + each.text() + "\n")
                        .collect(joining(
                                "",
                                regressions.found().isEmpty()
                                        ? ""
                                        : "Metrics that got worse: "
                                                + regressions.found().size() + "\n",
                                ""))
                + regressions.caveat().map(text -> text + "\n").orElse("");
    }

    /** What the terminal says about a run that has ended. */
    public static String summary(Results results) {
        Findings.Counts cases = results.jobs().stream()
                .map(job -> job.findings().counts())
                .reduce(Findings.NONE.counts(), Findings.Counts::plus);
        return (cases.total() == 0 ? "" : "  Test cases: " + cases.text() + "\n")
                + groups(results.groups())
                + regressions(results.regressions()).indent(2)
                + results.cost()
                        .map(cost -> "  Machine-hours: " + cost.text() + "\n")
                        .orElse("");
    }
}

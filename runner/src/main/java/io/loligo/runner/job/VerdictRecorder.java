package io.loligo.runner.job;

import com.google.common.base.Throwables;
import io.loligo.runner.Verdict;
import io.loligo.runner.archive.JobLog;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** Records every problem of a job. The first decides the verdict; the rest only go to the log. */
final class VerdictRecorder {

    private final JobLog log;
    private final Supplier<String> stopReason;
    private final UnaryOperator<Verdict> onFirst;
    private final Set<String> loggedReasons = new HashSet<>();
    private Verdict verdict = new Verdict.Passed();

    /** {@code onFirst} gets the first problem at once, and returns the verdict that it makes. */
    VerdictRecorder(JobLog log, Supplier<String> stopReason, UnaryOperator<Verdict> onFirst) {
        this.onFirst = onFirst;
        this.stopReason = stopReason;
        this.log = log;
    }

    synchronized void record(Throwable problem) {
        Verdict found = Verdicts.of(problem, stopReason);
        if (found.reason().startsWith(Verdicts.UNEXPECTED) && !loggedReasons.contains(found.reason())) {
            log.error("run_tasks", Throwables.getStackTraceAsString(problem));
        }
        record(found);
    }

    synchronized void record(Verdict problem) {
        Verdict found = Verdict.of(
                problem.status(),
                log.redactor().text(problem.reason()),
                log.redactor().text(problem.output()),
                problem instanceof Verdict.Dead dead ? dead.cause() : Verdict.Cause.OTHER);
        if (loggedReasons.add(found.reason())) {
            log.error("run_tasks", found.reason());
        }
        if (isPassing()) {
            verdict = onFirst.apply(found);
        }
    }

    /**
     * Appends the reason to an existing failure, or else records a new one. A test runner exits 1 before its report is
     * read, so the names of the failed cases arrive after the failure itself. A reason that {@link ReportCheck} has
     * already given is not repeated.
     */
    synchronized void recordOrElaborate(String reason) {
        String masked = log.redactor().text(reason);
        if (verdict instanceof Verdict.Failed first && !first.reason().equals(masked)) {
            verdict = new Verdict.Failed(first.reason() + "\n" + masked, first.output());
            log.error("run_tasks", reason);
        } else {
            record(new Verdict.Failed(reason, ""));
        }
    }

    synchronized Verdict verdict() {
        return verdict;
    }

    synchronized boolean isPassing() {
        return verdict instanceof Verdict.Passed;
    }
}

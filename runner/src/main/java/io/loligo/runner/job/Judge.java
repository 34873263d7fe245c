package io.loligo.runner.job;

import com.google.common.base.Throwables;
import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import io.loligo.runner.Verdict;
import io.loligo.runner.archive.JobLog;
import io.loligo.runner.task.TaskFailure;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Supplier;

/** Hears every problem of a job. The first decides the verdict; the rest only go to the log. */
final class Judge {
    private static final String UNEXPECTED = "Unexpected error (the log has its stack trace): ";

    private final JobLog log;
    private final Supplier<String> stopReason;
    private final Set<String> heard = new HashSet<>();
    private Verdict verdict = new Verdict.Passed();

    Judge(JobLog log, Supplier<String> stopReason) {
        this.stopReason = stopReason;
        this.log = log;
    }

    synchronized void hear(Throwable problem) {
        Verdict found = verdictOf(problem);
        if (found.reason().startsWith(UNEXPECTED) && !heard.contains(found.reason())) {
            log.error("run_tasks", Throwables.getStackTraceAsString(problem));
        }
        hear(found);
    }

    synchronized void hear(Verdict found) {
        if (heard.add(found.reason())) {
            log.error("run_tasks", found.reason());
        }
        if (isPassing()) {
            verdict = found;
        }
    }

    synchronized Verdict verdict() {
        return verdict;
    }

    synchronized boolean isPassing() {
        return verdict instanceof Verdict.Passed;
    }

    private Verdict verdictOf(Throwable problem) {
        if (problem instanceof InterruptedException) {
            return new Verdict.Dead(stopReason.get(), Verdict.Cause.STOPPED);
        } else if (problem instanceof TaskFailure failure) {
            return new Verdict.Failed(Words.cause(failure), failure.output());
        } else if (problem instanceof AssertionError) {
            return new Verdict.Failed(Words.cause(problem), "");
        } else if (problem instanceof UnavailableException || problem instanceof InputException) {
            return new Verdict.Dead(
                    Words.cause(problem),
                    problem instanceof InputException ? Verdict.Cause.OTHER : Verdict.Cause.INFRASTRUCTURE);
        }
        return new Verdict.Dead(UNEXPECTED + problem, Verdict.Cause.OTHER);
    }
}

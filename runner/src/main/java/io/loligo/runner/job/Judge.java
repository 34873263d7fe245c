package io.loligo.runner.job;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import io.loligo.runner.Verdict;
import io.loligo.runner.archive.JobLog;
import io.loligo.runner.task.TaskFailure;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;

/** Hears every problem of a job. The first decides the verdict; the rest only go to the log. */
final class Judge {
    static final Verdict INTERRUPTED = new Verdict.Dead("interrupted");

    private final JobLog log;
    private final Set<Throwable> heard = Collections.newSetFromMap(new IdentityHashMap<>());
    private Verdict verdict = new Verdict.Passed();

    Judge(JobLog log) {
        this.log = log;
    }

    synchronized void hear(Throwable problem) {
        if (!heard.add(problem)) {
            return;
        }
        Verdict found = verdictOf(problem);
        if (!found.equals(INTERRUPTED)) {
            log.error("run_tasks", found.reason());
        }
        if (verdict instanceof Verdict.Passed) {
            verdict = found;
        }
    }

    /** Gives the reason for an interrupt that Loligo itself sent, such as a time limit. */
    synchronized void explainInterrupt(Verdict why) {
        log.error("run_tasks", why.reason());
        if (verdict instanceof Verdict.Passed || verdict.equals(INTERRUPTED)) {
            verdict = why;
        }
    }

    synchronized Verdict verdict() {
        return verdict;
    }

    private Verdict verdictOf(Throwable problem) {
        if (problem instanceof InterruptedException) {
            return INTERRUPTED;
        } else if (problem instanceof TaskFailure failure) {
            return new Verdict.Failed(Words.cause(failure), failure.output());
        } else if (problem instanceof UnavailableException || problem instanceof InputException) {
            return new Verdict.Dead(Words.cause(problem));
        }
        StringWriter trace = new StringWriter();
        problem.printStackTrace(new PrintWriter(trace));
        log.error("run_tasks", trace.toString());
        return new Verdict.Dead("Unexpected error (the log has its stack trace): " + problem);
    }
}

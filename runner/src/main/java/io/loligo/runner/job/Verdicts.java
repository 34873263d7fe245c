package io.loligo.runner.job;

import static java.util.Objects.requireNonNullElse;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import io.loligo.runner.Verdict;
import io.loligo.runner.task.TaskFailure;
import java.lang.reflect.UndeclaredThrowableException;
import java.util.function.Supplier;

/** Maps an exception to a verdict, according to whether the test or the infrastructure is at fault. */
public final class Verdicts {
    static final String UNEXPECTED = "Unexpected error (the log has its stack trace): ";

    private Verdicts() {}

    /** {@code stopReason} says why the job was interrupted, if it was. */
    public static Verdict of(Throwable problem, Supplier<String> stopReason) {
        if (problem instanceof InterruptedException) {
            return new Verdict.Dead(stopReason.get(), Verdict.Cause.STOPPED);
        } else if (problem instanceof TaskFailure failure) {
            return new Verdict.Failed(Words.cause(failure), failure.output());
        } else if (problem instanceof AssertionError) {
            return new Verdict.Failed(Words.cause(problem), "");
        } else if (problem instanceof UnavailableException) {
            return new Verdict.Dead(Words.cause(problem), Verdict.Cause.INFRASTRUCTURE);
        } else if (problem instanceof InputException) {
            return new Verdict.Dead(Words.cause(problem), Verdict.Cause.OTHER);
        }
        Throwable cause = problem instanceof UndeclaredThrowableException
                ? requireNonNullElse(problem.getCause(), problem)
                : problem;
        return new Verdict.Dead(UNEXPECTED + cause, Verdict.Cause.OTHER);
    }
}

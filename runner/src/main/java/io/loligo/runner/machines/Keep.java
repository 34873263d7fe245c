package io.loligo.runner.machines;

import io.loligo.runner.Verdict;

/** Which machines stay until a teardown. */
public enum Keep implements KeepPolicy {
    /** The machines of jobs that did not pass, and of the run's last job. */
    LAST,
    FAILED,
    ALL,
    NONE;

    /** Someone who interrupts a run wants to stop paying for it, so only {@link #ALL} keeps an interrupted job's. */
    @Override
    public boolean keeps(Verdict verdict, boolean lastJob, boolean interrupted) {
        boolean failed = !(verdict instanceof Verdict.Passed);
        return switch (this) {
            case ALL -> true;
            case NONE -> false;
            case FAILED -> failed && !interrupted;
            case LAST -> (failed || lastJob) && !interrupted;
        };
    }
}

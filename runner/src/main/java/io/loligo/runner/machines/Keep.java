package io.loligo.runner.machines;

import io.loligo.runner.Verdict;

/** Which machines stay until a teardown. */
public enum Keep implements KeepPolicy {
    /** The machines of jobs that did not pass, and of the run's last job. */
    LAST,
    FAILED,
    ALL,
    NONE;

    /** Only {@link #ALL} keeps an interrupted job's machines, since a user who interrupts wants to stop paying. */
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

package io.loligo.runner.machines;

import io.loligo.runner.Verdict;

/** Says whether a job's machines stay after it. */
public interface KeepPolicy {
    boolean keeps(Verdict verdict, boolean lastJob, boolean interrupted);
}

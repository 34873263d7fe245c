package io.loligo.runner.job;

import io.loligo.runner.Verdict;

/** Says whether a job's machines stay after it. */
public interface Keeping {
    boolean keeps(Verdict verdict, boolean lastJob, boolean interrupted);
}

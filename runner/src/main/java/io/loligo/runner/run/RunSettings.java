package io.loligo.runner.run;

import io.loligo.runner.job.Keeping;
import io.loligo.runner.store.Origins;
import io.loligo.runner.store.Subject;
import java.nio.file.Path;
import java.util.Optional;

/**
 * What the user chose for a run.
 *
 * @param name wanted; the run gets a suffix if it is taken
 * @param archive the parent of the run's directory
 * @param jobDirectory for a run of one job, where its results are to be instead
 */
public record RunSettings(
        String name, Subject subject, Path archive, Optional<Path> jobDirectory, Policy policy, Origins origins) {
    /**
     * How its jobs share the machines.
     *
     * @param bootAhead how many more jobs may have machines while they wait for their turn
     */
    public record Policy(int simultaneousJobs, int bootAhead, Keeping keep, int retries, boolean failFast) {}
}

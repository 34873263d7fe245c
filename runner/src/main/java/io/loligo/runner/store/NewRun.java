package io.loligo.runner.store;

import io.loligo.facets.job.Job;
import io.loligo.provisioner.RunMark;
import java.nio.file.Path;
import java.util.List;

/**
 * A run that is about to begin.
 *
 * @param id the run's unique id
 * @param jobs the jobs, which are numbered from 1 in this order
 */
public record NewRun(String name, String id, RunInfo info, Path archive, RunPlacement placement, List<Job> jobs) {
    /** Creates a run with a new unique id. */
    public NewRun(String name, RunInfo info, Path archive, RunPlacement placement, List<Job> jobs) {
        this(name, RunMark.newId(), info, archive, placement, jobs);
    }
}

package io.loligo.runner.store;

import io.loligo.facets.job.Job;
import io.loligo.provisioner.RunMark;
import java.nio.file.Path;
import java.util.List;

/**
 * A run as it begins.
 *
 * @param id that no other run has
 * @param jobs whose ids count from 1
 */
public record NewRun(String name, String id, RunInfo info, Path archive, RunPlacement placement, List<Job> jobs) {
    /** With a new id. */
    public NewRun(String name, RunInfo info, Path archive, RunPlacement placement, List<Job> jobs) {
        this(name, RunMark.newId(), info, archive, placement, jobs);
    }
}

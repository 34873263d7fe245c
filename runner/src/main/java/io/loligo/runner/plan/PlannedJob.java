package io.loligo.runner.plan;

import io.loligo.facets.job.Job;
import io.loligo.facets.job.Requirements;
import io.loligo.facets.job.Role;
import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.OperatingSystem;
import io.loligo.provisioner.RunMark;
import io.loligo.runner.task.Step;
import java.util.List;

/**
 * A job that has been checked and is ready to run.
 *
 * @param id the job's number in its run, counted from 1
 * @param nodes what each entry of {@code roles} requires
 */
public record PlannedJob(
        int id,
        Job job,
        List<List<Role>> roles,
        List<Requirements> nodes,
        OperatingSystem system,
        List<Step> steps,
        JobSettings settings) {
    /**
     * The key under which a job remembers where its files were, for when it is run again from the store or the archive.
     */
    public static final String FOUND_FILES = "found_files";

    public MachineRequest request(RunMark run, int attempt) {
        return new MachineRequest(run, id, attempt, nodes, system);
    }

    public PlannedJob withId(int other) {
        return new PlannedJob(other, job, roles, nodes, system, steps, settings);
    }
}

package io.loligo.runner.plan;

import io.loligo.facets.job.Job;
import io.loligo.facets.job.Requirements;
import io.loligo.facets.job.Role;
import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.OperatingSystem;
import io.loligo.runner.task.Step;
import java.util.List;

/**
 * A job that has been checked and is ready to run.
 *
 * @param id from 1, within its run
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
    public MachineRequest request(String run) {
        return new MachineRequest(run, id, nodes, system);
    }
}

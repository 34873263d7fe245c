package io.loligo.provisioner;

import io.loligo.facets.job.Requirements;
import java.util.List;

/**
 * The machines of one job.
 *
 * @param nodes one for each entry of {@code roles}
 */
public record MachineRequest(String run, int job, List<Requirements> nodes, OperatingSystem system) {}

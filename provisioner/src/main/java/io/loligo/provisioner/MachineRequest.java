package io.loligo.provisioner;

import io.loligo.facets.job.Need;
import io.loligo.facets.job.Requirements;
import java.util.List;
import java.util.stream.Stream;

/**
 * The machines of one job.
 *
 * @param attempt from 1
 * @param nodes one for each entry of {@code roles}
 */
public record MachineRequest(RunMark run, int job, int attempt, List<Requirements> nodes, OperatingSystem system) {
    /** Equal for requests that the same machines would meet. */
    public Object kind() {
        return List.of(
                system,
                nodes.stream()
                        .map(node -> Stream.of(Need.values()).map(node::get).toList())
                        .toList());
    }

    /** A request for only the nodes at these places. */
    public MachineRequest only(List<Integer> places) {
        return new MachineRequest(
                run, job, attempt, places.stream().map(nodes::get).toList(), system);
    }
}

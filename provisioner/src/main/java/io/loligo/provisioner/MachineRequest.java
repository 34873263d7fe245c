package io.loligo.provisioner;

import io.loligo.facets.job.Need;
import io.loligo.facets.job.Requirements;
import java.util.List;
import java.util.stream.Stream;

/**
 * A request for the machines of one job.
 *
 * @param attempt counts from 1
 * @param nodes one for each entry of {@code roles}
 */
public record MachineRequest(RunMark run, int job, int attempt, List<Requirements> nodes, OperatingSystem system) {
    /** Returns a key that is equal for requests with the same operating system and node requirements. */
    public Object kind() {
        return List.of(
                system,
                nodes.stream()
                        .map(node -> Stream.of(Need.values()).map(node::get).toList())
                        .toList());
    }

    /** Returns a request for only the nodes at these indexes. */
    public MachineRequest only(List<Integer> places) {
        return new MachineRequest(
                run, job, attempt, places.stream().map(nodes::get).toList(), system);
    }
}

package io.loligo.facets.job;

import io.loligo.facets.matrix.Fragment;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Sequence;
import io.loligo.facets.yaml.Value;
import java.util.ArrayList;
import java.util.List;

/**
 * One job, with the config that results from merging its fragments.
 *
 * @param fragments empty for a job that is not from a suite
 */
public record Job(String description, List<Fragment> fragments, Mapping config) {
    /**
     * The keys that are checked for misspellings. A job may have any key, but a typo in one of these would let it pass
     * after testing nothing, or the wrong thing.
     */
    public static final List<String> VITAL_KEYS =
            List.of("roles", "tasks", "openstack", "overrides", "os_type", "os_version");

    public Job with(Mapping changed) {
        return new Job(description, fragments, changed);
    }

    /** The roles of each node. */
    public List<List<Role>> roles() {
        List<List<Role>> nodes = new ArrayList<>();
        for (Value node : config.list("roles")) {
            if (!(node instanceof Sequence roles)) {
                throw node.origin()
                        .problem("each entry of 'roles' must be a list of one node's roles, but this is " + node.kind()
                                + ". Write it as: - [mon.a, osd.0]");
            }
            nodes.add(roles.items().stream()
                    .map(role -> new Role(role.asText("a role")))
                    .toList());
        }
        return nodes;
    }
}

package io.loligo.facets.job;

import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Sequence;
import io.loligo.facets.yaml.Value;
import java.util.ArrayList;
import java.util.List;

/** One job of a suite: its fragments, merged. */
public record Job(String description, Mapping config) {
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

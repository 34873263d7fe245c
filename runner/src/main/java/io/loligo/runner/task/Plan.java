package io.loligo.runner.task;

import io.loligo.facets.job.Role;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Value;
import java.util.List;

/** What is known of a job before it has machines. */
public interface Plan {
    /** The whole merged config. */
    Mapping job();

    /** The roles of each node. */
    List<List<Role>> roles();

    /** Refuses a role that is not on exactly one node. */
    Role role(Value name);

    /** Plans an inner task, given as {@code name: config} or as the name of a top-level key. */
    Step entry(Value entry);

    default List<Step> entries(List<Value> entries) {
        return entries.stream().map(this::entry).toList();
    }
}

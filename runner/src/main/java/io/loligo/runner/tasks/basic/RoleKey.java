package io.loligo.runner.tasks.basic;

import io.loligo.facets.job.Role;
import io.loligo.facets.yaml.Scalar;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.Plan;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A key of {@code copy} or {@code script}: one role, a type of role such as {@code server}, or {@code all} for each
 * node once.
 */
record RoleKey(List<Role> roles) {
    /** Parses a key, and records a problem in the plan if no node matches it. */
    static RoleKey of(Scalar key, Plan plan) {
        List<Role> roles = plan.roles().stream()
                .flatMap(List::stream)
                .filter(role -> role.answersTo(key.text()))
                .distinct()
                .toList();
        if (key.text().equals("all")) {
            plan.hosts(key);
            return new RoleKey(List.of());
        } else if (roles.isEmpty() && key.text().equals("name")) {
            throw key.origin()
                    .problem("a task's 'name' stands beside the task's own key, not under it. Indent it less.");
        }
        return new RoleKey(roles.isEmpty() ? List.of(plan.role(key)) : roles);
    }

    /** A node, and the role for which it was selected. Under {@code all} there is no role. */
    record Place(Node node, Optional<Role> role) {}

    List<Place> places(Context context) {
        return context.nodes().stream()
                .flatMap(node -> roles.isEmpty()
                        ? Stream.of(new Place(node, Optional.empty()))
                        : node.roles().stream().filter(roles::contains).map(role -> new Place(node, Optional.of(role))))
                .toList();
    }
}

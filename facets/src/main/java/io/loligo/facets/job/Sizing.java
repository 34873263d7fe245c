package io.loligo.facets.job;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Scalar;
import io.loligo.facets.yaml.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** A job's {@code openstack} entries, which say what resources each of its nodes needs. */
public record Sizing(Requirements defaults, List<RequirementEntry> wishes) {
    private static final List<String> KEYS = List.of("machine", "volumes", "roles");

    /** One {@code openstack} entry. If it lists no roles, it applies to every node. */
    public record RequirementEntry(List<Value> roles, Map<Need, Requirements.Amount> amounts) {
        boolean concerns(List<Role> node) {
            return roles.isEmpty()
                    || roles.stream()
                            .anyMatch(name -> node.stream().anyMatch(role -> role.answersTo(name.asText("a role"))));
        }
    }

    public static Sizing of(Mapping job, Requirements defaults) {
        List<RequirementEntry> wishes = new ArrayList<>();
        for (Value item : job.list("openstack")) {
            if (!(item instanceof Mapping entry)) {
                throw item.origin()
                        .problem("an entry of 'openstack' must be a mapping with 'machine' or 'volumes', but is "
                                + item.kind() + ".");
            }
            InputException.throwIfAny(entry.nearMisses(KEYS));
            List<Value> roles = entry.get("roles")
                    .map(given -> given instanceof Scalar ? List.of(given) : given.asList("'roles'"))
                    .orElse(List.of());
            if (entry.has("roles") && roles.isEmpty()) {
                throw entry.originOf("roles")
                        .problem(
                                "'roles' is empty. Name types or roles, as in [osd], or remove it to size every node.");
            }
            wishes.add(new RequirementEntry(roles, Requirements.read(entry)));
        }
        return new Sizing(defaults, wishes);
    }

    public boolean isPerRole() {
        for (RequirementEntry wish : wishes) {
            if (!wish.roles.isEmpty()) {
                return true;
            }
        }
        return false;
    }

    public Requirements of(List<Role> node) {
        Requirements needs = defaults;
        for (RequirementEntry wish : wishes) {
            needs = wish.concerns(node) ? needs.raisedTo(wish.amounts) : needs;
        }
        return needs;
    }

    /** Returns, for each resource, the largest amount that any of the job's nodes needs. */
    public Requirements highest(Job job) {
        return of(isPerRole() ? job.roles().stream().flatMap(List::stream).toList() : List.of());
    }

    /**
     * Returns a warning for each role in the entries that looks like a misspelling of one of the job's role types.
     * Other unknown roles are allowed, since other jobs may have them.
     */
    public List<String> slips(Job job) {
        if (!isPerRole()) {
            return List.of();
        }
        List<String> known = job.roles().stream()
                .flatMap(List::stream)
                .map(Role::type)
                .distinct()
                .toList();
        return wishes.stream()
                .flatMap(wish -> wish.roles.stream())
                .filter(name -> !known.contains(new Role(name.asText("a role")).type()))
                .flatMap(name -> Words.nearMiss(name.asText("a role"), known)
                        .map(meant -> name.origin() + ": no node has a role of the type " + name.kind()
                                + ". Did you mean '" + meant + "'?")
                        .stream())
                .toList();
    }
}

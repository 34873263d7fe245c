package io.loligo.runner.plan;

import io.loligo.facets.InputException;
import io.loligo.facets.Limits;
import io.loligo.facets.Words;
import io.loligo.facets.job.Role;
import io.loligo.facets.yaml.Entry;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Scalar;
import io.loligo.facets.yaml.Sequence;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Plans one job's tasks. A task that is wrong is noted among the problems, and planning goes on. */
final class JobPlan implements Plan {
    private final Mapping job;
    private final List<List<Role>> roles;
    private final Map<String, Task> tasks;
    private final Set<String> problems;
    private final Set<String> following = new LinkedHashSet<>();
    private final Map<String, Step> referenced = new HashMap<>();

    JobPlan(Mapping job, List<List<Role>> roles, Map<String, Task> tasks, Set<String> problems) {
        this.job = job;
        this.roles = roles;
        this.tasks = tasks;
        this.problems = problems;
    }

    /** The top-level keys that tasks refer to. */
    Set<String> referenced() {
        return referenced.keySet();
    }

    @Override
    public Mapping job() {
        return job;
    }

    @Override
    public List<List<Role>> roles() {
        return roles;
    }

    @Override
    public Role role(Value name) {
        Role role = new Role(name.asText("a role"));
        long nodes = roles.stream().filter(node -> node.contains(role)).count();
        if (nodes == 0) {
            List<String> known = roles.stream()
                    .flatMap(List::stream)
                    .map(Role::name)
                    .distinct()
                    .toList();
            throw name.origin()
                    .problem("no node has the role '" + role + "'. "
                            + (known.isEmpty() ? "Give the job 'roles'." : Words.suggest(role.name(), known)));
        }
        if (nodes > 1) {
            throw name.origin()
                    .problem(nodes + " nodes have the role '" + role + "'. Give each its own id in 'roles'.");
        }
        return role;
    }

    @Override
    public Step entry(Value entry) {
        try {
            return entry instanceof Scalar.Text key ? reference(key) : task(entry);
        } catch (InputException e) {
            problems.add(String.valueOf(e.getMessage()));
            return context -> {
                throw e;
            };
        }
    }

    private Step task(Value entry) {
        Mapping mapping = entry.asMapping("a task");
        if (mapping.keys().size() != 1) {
            throw entry.origin()
                    .problem("a task must have exactly one key, its name, but this has " + mapping.keys()
                            + ". Put a dash before each task, and indent its config further than its name.");
        }
        Entry<Value> use = mapping.entries().iterator().next();
        String name = use.key().text();
        Task task = tasks.get(name.replace('-', '_'));
        if (task == null) {
            throw use.key().origin().problem("there is no task '" + name + "'. " + Words.suggest(name, tasks.keySet()));
        }
        return new NamedStep(name, task.plan(use.value(), this));
    }

    private Step reference(Scalar.Text key) {
        String name = key.text();
        Step known = referenced.get(name);
        if (known != null) {
            return known;
        }
        Value target = job.get(name)
                .orElseThrow(() -> key.origin()
                        .problem("'" + name + "' names no top-level key of the job. "
                                + (tasks.containsKey(name)
                                        ? "For the task, add a colon."
                                        : Words.suggest(name, job.keys()))));
        if (!following.add(name) || following.size() > Limits.NESTING) {
            throw key.origin()
                    .problem("'" + name + "' leads back to itself by way of " + following + ". Break the circle.");
        }
        Step step = target instanceof Sequence list ? sequence(name, entries(list.items())) : entry(target);
        following.remove(name);
        referenced.put(name, step);
        return step;
    }

    private static Step sequence(String name, List<Step> steps) {
        return new NamedStep(name, context -> context.run(steps));
    }
}

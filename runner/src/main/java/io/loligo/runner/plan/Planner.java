package io.loligo.runner.plan;

import io.loligo.facets.InputException;
import io.loligo.facets.job.Job;
import io.loligo.facets.job.Role;
import io.loligo.facets.job.Sizing;
import io.loligo.facets.site.Site;
import io.loligo.facets.yaml.Mapping;
import io.loligo.provisioner.OperatingSystem;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;

/** Checks jobs, and reports every problem of all of them at once. */
public final class Planner {

    private final Site site;
    private final Map<String, Task> tasks = new TreeMap<>();
    private final Consumer<String> warnings;

    public Planner(Site site, List<Task> tasks, Consumer<String> warnings) {
        this.site = site;
        this.warnings = warnings;
        tasks.forEach(task -> this.tasks.putIfAbsent(task.name().replace('-', '_'), task));
    }

    public List<PlannedJob> plan(List<Job> jobs) {
        Set<String> problems = new LinkedHashSet<>();
        List<PlannedJob> planned = new ArrayList<>();
        for (Job job : jobs) {
            try {
                planned.add(plan(planned.size() + 1, job, problems));
            } catch (InputException e) {
                problems.add(String.valueOf(e.getMessage()));
            }
        }
        InputException.throwIfAny(problems);
        return planned;
    }

    private PlannedJob plan(int id, Job job, Set<String> problems) {
        Mapping config = job.config();
        List<List<Role>> roles = job.roles();
        JobPlan plan = new JobPlan(config, roles, tasks, problems);
        List<Step> steps = plan.entries(config.list("tasks"));
        Mapping unused = config;
        for (String key : plan.referenced()) {
            unused = unused.without(key);
        }
        problems.addAll(unused.nearMisses(Job.VITAL_KEYS));
        if (steps.isEmpty()) {
            warnings.accept(job.description() + " has no tasks, so it tests nothing.");
        }
        Sizing sizing = Sizing.of(config, site.requirements());
        sizing.slips(job).forEach(warnings);
        return new PlannedJob(
                id, job, roles, roles.stream().map(sizing::of).toList(), OperatingSystem.of(config), steps);
    }
}

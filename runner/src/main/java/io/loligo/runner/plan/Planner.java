package io.loligo.runner.plan;

import io.loligo.facets.InputException;
import io.loligo.facets.job.Job;
import io.loligo.facets.job.Role;
import io.loligo.facets.job.Sizing;
import io.loligo.facets.site.Site;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Origin;
import io.loligo.provisioner.OperatingSystem;
import io.loligo.runner.Home;
import io.loligo.runner.task.Step;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;

/** Checks jobs, and reports every problem of all of them at once. */
public final class Planner {
    /** A slip in one of these would go unnoticed until it had cost a run. */
    static final List<String> SETTINGS = List.of(
            "targets",
            "kernel",
            "interactive-on-error",
            "archive-on-error",
            "log-compress-min-size",
            "sleep_before_teardown");

    /** Tasks whose names are also keys of a job. */
    private static final Set<String> ALSO_SETTINGS = Set.of("kernel", "phases", "cleanup");

    /** Slips that Ceph's own suites have. In a job that has tasks all the same, they get only a warning. */
    private static final List<String> SINGULARS = List.of("task", "override");

    private final Site site;
    private final Catalog catalog;
    private final Sources sources;
    private final boolean localCloud;
    private final Consumer<String> warnings;
    private final Set<List<String>> soundKeys = new HashSet<>();

    /** What the jobs are planned for. */
    public enum Mode {
        REAL_MACHINES,
        LOCAL_CLOUD,
        /** As for real machines, with no request to any server. Such jobs can be checked, but not run. */
        CHECK_ONLY
    }

    public Planner(Site site, Catalog catalog, Home home, Mode mode, Consumer<String> warnings) {
        this.site = site;
        this.catalog = catalog;
        this.sources = new Sources(home, mode == Mode.CHECK_ONLY);
        this.localCloud = mode == Mode.LOCAL_CLOUD;
        this.warnings = warnings;
    }

    /**
     * Jobs that can be run only if there are no problems.
     *
     * @param missingTasks how many of the jobs name each
     */
    public record Survey(List<PlannedJob> jobs, Set<String> problems, Map<String, Integer> missingTasks) {}

    public List<PlannedJob> plan(List<Job> jobs) throws InterruptedException {
        Survey survey = survey(jobs);
        InputException.throwIfAny(survey.problems);
        return survey.jobs;
    }

    public Survey survey(List<Job> jobs) throws InterruptedException {
        try (catalog) {
            return planEach(jobs);
        }
    }

    /** For a caller that checks jobs one by one, and then closes the catalog. */
    public Set<String> problems(Job job) throws InterruptedException {
        return planEach(List.of(job)).problems;
    }

    private Survey planEach(List<Job> jobs) throws InterruptedException {
        Survey survey = new Survey(new ArrayList<>(), new LinkedHashSet<>(), new TreeMap<>());
        for (Job job : jobs) {
            try {
                survey.jobs.add(plan(survey.jobs.size() + 1, job, survey));
            } catch (InputException e) {
                survey.problems.addAll(e.problems());
            }
        }
        return survey;
    }

    private PlannedJob plan(int id, Job job, Survey survey) throws InterruptedException {
        Set<String> problems = survey.problems;
        Mapping config = job.config();
        List<List<Role>> roles = job.roles();
        JobPlan plan = new JobPlan(
                config, roles, new JobPlan.Surroundings(site.written(), catalog, sources, localCloud, warnings));
        try {
            List<Step> steps = plan.tasks(config.list("tasks"));
            JobSettings settings = JobSettings.of(plan, site, roles.isEmpty() ? List.of() : prepare(config, problems));
            checkKeys(config, plan.referenced(), problems);
            if (config.text("email-on-error").isPresent()
                    && site.reports().smtp().isEmpty()) {
                warnings.accept(
                        config.originOf("email-on-error") + ": no mail is sent, since the site file has no 'smtp'.");
            }
            if (steps.isEmpty()) {
                warnings.accept(job.description() + " has no tasks, so it tests nothing.");
            }
            Sizing sizing = Sizing.of(config, site.requirements());
            sizing.slips(job).forEach(warnings);
            return new PlannedJob(
                    id,
                    plan.files().isEmpty() ? job : job.with(config.with(PlannedJob.FOUND_FILES, plan.files())),
                    roles,
                    roles.stream().map(sizing::of).toList(),
                    OperatingSystem.of(config),
                    steps,
                    settings);
        } finally {
            problems.addAll(plan.problems());
            plan.missingTasks().forEach(name -> survey.missingTasks.merge(name, 1, Integer::sum));
        }
    }

    /** Most of a suite's jobs have the same keys, so each sound list of them is looked at once. */
    private void checkKeys(Mapping config, Set<String> referenced, Set<String> problems) {
        List<String> keys =
                config.keys().stream().filter(key -> !referenced.contains(key)).toList();
        if (!soundKeys.contains(keys)) {
            Mapping unused = config.without(referenced);
            List<String> harmless = config.list("tasks").isEmpty() ? List.of() : SINGULARS;
            List<String> slips = unused.without(harmless).nearMisses(Job.VITAL_KEYS);
            List<String> doubts = new ArrayList<>(unused.nearMisses(SETTINGS));
            unused.nearMisses(Job.VITAL_KEYS).stream()
                    .filter(slip -> !slips.contains(slip))
                    .forEach(slip -> doubts.add(slip + " The job runs without it, as in teuthology."));
            unused.keys().stream()
                    .filter(key -> !ALSO_SETTINGS.contains(key) && catalog.has(key, config))
                    .forEach(
                            key -> doubts.add(
                                    config.originOf(key) + ": '" + key
                                            + "' is a task, but it stands at the top level, where it does not run. Put it in the list under 'tasks'."));
            problems.addAll(slips);
            doubts.forEach(warnings);
            if (slips.isEmpty() && doubts.isEmpty()) {
                soundKeys.add(keys);
            }
        }
    }

    /** Each machine is prepared alone, and what is installed there stays. */
    private List<Step> prepare(Mapping job, Set<String> problems) throws InterruptedException {
        Mapping config = Mapping.of(Map.of("overrides", Map.of("install", Map.of("cleanup", false))), Origin.BUILT_IN);
        JobPlan plan = new JobPlan(
                job.has("targets") ? config.with("targets", job.get("targets").orElse(Mapping.EMPTY)) : config,
                List.of(List.of(JobSettings.PREPARED_ROLE)),
                new JobPlan.Surroundings(site.written(), catalog, sources, localCloud, warnings));
        List<Step> steps = plan.tasks(site.prepare());
        if (localCloud && !steps.isEmpty()) {
            warnings.accept(
                    "The site's 'prepare' is left out on the local cloud, where it would change your own machine.");
            return List.of();
        }
        problems.addAll(plan.problems());
        return steps;
    }
}

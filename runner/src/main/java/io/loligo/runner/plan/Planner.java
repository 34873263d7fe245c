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
import io.loligo.runner.secrets.Redactor;
import io.loligo.runner.secrets.SealedConfig;
import io.loligo.runner.secrets.Secrets;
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
    /** Keys that are checked for typos, since a typo in one would go unnoticed until it had cost a run. */
    static final List<String> SETTINGS = List.of(
            "targets",
            "kernel",
            "interactive-on-error",
            "archive-on-error",
            "log-compress-min-size",
            "sleep_before_teardown",
            JobSettings.PAUSE_ON_FAILURE,
            Secrets.KEY,
            ExpectedResults.REPORTS,
            ExpectedResults.METRICS);

    /** Tasks whose names are also keys of a job. */
    private static final Set<String> ALSO_SETTINGS =
            Set.of("kernel", "phases", "cleanup", "env", "secrets", "reports", "metrics");

    /** Typos that occur in Ceph's own suites. They cause only a warning if the job has tasks anyway. */
    private static final List<String> SINGULARS = List.of("task", "override");

    private final Site site;
    private final Catalog catalog;
    private final Sources sources;
    private final boolean localCloud;
    private final boolean needsSecrets;
    private final Secrets secrets;
    private final SealedConfig seals;
    private final Consumer<String> warnings;
    private final Set<List<String>> validKeyLists = new HashSet<>();

    /** What the jobs are planned for. */
    public enum Mode {
        REAL_MACHINES,
        LOCAL_CLOUD,
        /** As for real machines, but another process will run the jobs, and will supply their secrets. */
        QUEUE,
        /** As for real machines, with no request to any server. Such jobs can be checked, but not run. */
        CHECK_ONLY
    }

    public Planner(Site site, Catalog catalog, Home home, Secrets secrets, Mode mode, Consumer<String> warnings) {
        this.site = site;
        this.catalog = catalog;
        this.sources = new Sources(home, secrets, mode);
        this.localCloud = mode == Mode.LOCAL_CLOUD;
        this.needsSecrets = mode == Mode.REAL_MACHINES || mode == Mode.LOCAL_CLOUD;
        this.secrets = secrets;
        this.seals = new SealedConfig(home::configKey);
        this.warnings = warnings;
    }

    /**
     * The result of planning. The jobs can be run only if there are no problems.
     *
     * @param missingTasks for each unknown task, how many of the jobs name it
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

    /** Returns one job's problems. This leaves the catalog open for the next job, so the caller must close it. */
    public Set<String> problems(Job job) throws InterruptedException {
        return planEach(List.of(job)).problems;
    }

    private Survey planEach(List<Job> jobs) throws InterruptedException {
        Survey survey = new Survey(new ArrayList<>(), new LinkedHashSet<>(), new TreeMap<>());
        for (Job job : jobs) {
            Set<String> problems = new LinkedHashSet<>();
            try {
                survey.jobs.add(plan(survey.jobs.size() + 1, job.with(seals.open(job.config())), problems, survey));
            } catch (InputException e) {
                problems.addAll(e.problems());
            }
            problems.forEach(
                    problem -> survey.problems.add(redactor(job.config()).text(problem)));
        }
        return survey;
    }

    /**
     * Returns a redactor for a job that has not been checked. It masks those of the job's secrets that this host knows.
     */
    private Redactor redactor(Mapping job) {
        try {
            return secrets.redactor(
                    JobEnvironment.names(job).stream()
                            .flatMap(name -> secrets.find(name.asText("a name")).stream())
                            .toList(),
                    job);
        } catch (InputException e) {
            return secrets.redactor(List.of(), job);
        }
    }

    /** Returns the job with its secrets sealed, so that it can be queued without being checked. */
    public Job sealed(Job job) {
        return sealed(job, redactor(job.config()));
    }

    private Job sealed(Job job, Redactor redactor) {
        return new Job(redactor.text(job.description()), job.fragments(), seals.seal(job.config(), redactor));
    }

    private PlannedJob plan(int id, Job job, Set<String> problems, Survey survey) throws InterruptedException {
        Mapping config = job.config();
        List<List<Role>> roles = job.roles();
        JobPlan plan = new JobPlan(
                config, roles, new JobPlan.PlanContext(site.written(), catalog, sources, localCloud, warnings));
        try {
            List<Step> steps = plan.tasks(config.list("tasks"));
            JobEnvironment environment = JobEnvironment.of(plan, secrets, needsSecrets);
            JobSettings settings =
                    JobSettings.of(plan, site, roles.isEmpty() ? List.of() : prepare(config, problems), environment);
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
            Mapping written = environment.keepSpelling(
                    plan.files().isEmpty() ? config : config.with(PlannedJob.FOUND_FILES, plan.files()));
            Job stored = sealed(job.with(written), environment.redactor());
            return new PlannedJob(
                    id,
                    stored,
                    roles,
                    roles.stream().map(sizing::of).toList(),
                    OperatingSystem.of(config),
                    steps,
                    settings.with(environment.storedAs(stored.config(), written)));
        } finally {
            problems.addAll(plan.problems());
            plan.missingTasks().forEach(name -> survey.missingTasks.merge(name, 1, Integer::sum));
        }
    }

    /**
     * Checks the top-level keys for typos and misplaced tasks. Most of a suite's jobs have the same keys, so a list of
     * keys that passes is checked only once.
     */
    private void checkKeys(Mapping config, Set<String> referenced, Set<String> problems) {
        List<String> keys =
                config.keys().stream().filter(key -> !referenced.contains(key)).toList();
        if (!validKeyLists.contains(keys)) {
            Mapping unused = config.without(referenced);
            List<String> harmless = config.list("tasks").isEmpty() ? List.of() : SINGULARS;
            List<String> typos = unused.without(harmless).nearMisses(Job.VITAL_KEYS);
            List<String> keyWarnings = new ArrayList<>(unused.nearMisses(SETTINGS));
            unused.nearMisses(Job.VITAL_KEYS).stream()
                    .filter(typo -> !typos.contains(typo))
                    .forEach(typo -> keyWarnings.add(typo + " The job runs without it, as in teuthology."));
            unused.keys().stream()
                    .filter(key -> !ALSO_SETTINGS.contains(key) && catalog.has(key, config))
                    .forEach(
                            key -> keyWarnings.add(
                                    config.originOf(key) + ": '" + key
                                            + "' is a task, but it stands at the top level, where it does not run. Put it in the list under 'tasks'."));
            problems.addAll(typos);
            keyWarnings.forEach(warnings);
            if (typos.isEmpty() && keyWarnings.isEmpty()) {
                validKeyLists.add(keys);
            }
        }
    }

    /**
     * Plans the site's {@code prepare} tasks. They run on each machine by itself, and what they install is not cleaned
     * up.
     */
    private List<Step> prepare(Mapping job, Set<String> problems) throws InterruptedException {
        Mapping config = Mapping.of(Map.of("overrides", Map.of("install", Map.of("cleanup", false))), Origin.BUILT_IN);
        JobPlan plan = new JobPlan(
                job.has("targets") ? config.with("targets", job.get("targets").orElse(Mapping.EMPTY)) : config,
                List.of(List.of(JobSettings.PREPARED_ROLE)),
                new JobPlan.PlanContext(site.written(), catalog, sources, localCloud, warnings));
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

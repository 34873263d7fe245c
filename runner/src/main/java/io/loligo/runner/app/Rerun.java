package io.loligo.runner.app;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toMap;

import io.loligo.facets.InputException;
import io.loligo.facets.job.Job;
import io.loligo.facets.suite.BaseConfig;
import io.loligo.facets.yaml.Mapping;
import io.loligo.runner.Status;
import io.loligo.runner.Tested;
import io.loligo.runner.plan.JobFiles;
import io.loligo.runner.plan.JobSettings;
import io.loligo.runner.results.ArchivedJob;
import io.loligo.runner.results.ArchivedRun;
import io.loligo.runner.results.Results;
import io.loligo.runner.store.RunInfo;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.store.StoredMachine;
import io.loligo.runner.store.StoredRun;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Jobs of an earlier run that are to be run again, as a new run.
 *
 * @param keptFor for each edited job's new id, the ids of the machines that were kept from the job's earlier run
 */
public record Rerun(
        StoredRun earlier,
        String name,
        List<Job> jobs,
        Optional<SuiteRecipe> recipe,
        Map<Integer, List<String>> keptFor) {
    private static final List<String> DROPPED_KEYS = List.of(
            "job_id", "archive_path", "targets", "owner", "expire", "description", JobSettings.PAUSE_ON_FAILURE);

    /**
     * Which jobs to run again.
     *
     * @param run a run's name in the store, or a directory
     * @param statuses the statuses to select; empty for the jobs that failed or died
     * @param ids if not empty, these jobs are taken whatever their status
     * @param edited whether the jobs come from the suite's files as they are now, rather than exactly as they were
     *     planned
     */
    public record Request(String run, Set<Status> statuses, Set<Integer> ids, JobChanges changes, boolean edited) {
        public Request(String run, Set<Status> statuses, Set<Integer> ids) {
            this(run, statuses, ids, JobChanges.none(), false);
        }
    }

    /** Selects the jobs to run again. If there are none, this tells the user and returns empty. */
    public static Optional<Rerun> find(Workspace workspace, Request request, Optional<String> owner)
            throws InterruptedException {
        Set<Status> wanted = request.statuses.isEmpty() ? EnumSet.of(Status.FAIL, Status.DEAD) : request.statuses;
        Rerun rerun = of(
                workspace, request, wanted, owner.orElse(workspace.environment().login()));
        if (rerun.jobs.isEmpty()) {
            workspace
                    .output()
                    .result("There is nothing to rerun: no job of " + rerun.earlier.name() + " has the status "
                            + wanted.stream().map(Status::word).collect(joining(" or ")) + ".");
        }
        return Optional.of(rerun).filter(any -> !rerun.jobs.isEmpty());
    }

    public NewJobs forOwner(String owner) {
        return new NewJobs(
                name,
                new RunInfo(earlier.info().suite(), earlier.info().branch(), owner)
                        .testing(jobs.get(0).config()),
                jobs,
                recipe);
    }

    private static Rerun of(Workspace workspace, Request request, Set<Status> statuses, String user)
            throws InterruptedException {
        Store store = workspace.store();
        Results results = Results.find(request.run, store);
        StoredRun run = results.run();
        List<StoredJob> chosen = choose(results, request.ids, statuses);
        Optional<SuiteRecipe> recipe = SuiteRecipe.load(workspace, run.name());
        if (request.edited && recipe.filter(known -> !known.isFromRepository()).isEmpty()) {
            throw new InputException("--edited needs a run of a suite in a directory on this machine, which "
                    + run.name() + " is not. Run the jobs again with --suite and --filter.");
        }
        Map<String, Mapping> edited = request.edited
                ? recipe.get()
                        .expand(
                                chosen.stream().map(StoredJob::description).collect(Collectors.toSet()),
                                workspace.output()::warn)
                : Map.of();
        Map<Integer, ArchivedJob> archived = store.runs().named(run.name()).isPresent()
                ? Map.of()
                : ArchivedRun.jobsIn(run.archive()).stream().collect(toMap(ArchivedJob::id, job -> job));
        String stamp = BaseConfig.timestamp(LocalDateTime.now(ZoneId.systemDefault()));
        String name = user + "-" + stamp + "-"
                + run.name().replaceAll("^.*?[0-9-]{10}_[0-9:]{8}-", "").replaceAll("\\.[0-9]+$", "");
        List<Job> jobs = new ArrayList<>();
        Map<Integer, List<String>> keptFor = new HashMap<>();
        for (StoredJob job : chosen) {
            Mapping config = workspace.seals().open(planned(job, store, archived));
            if (request.edited) {
                config = Tested.of(config).addTo(requireNonNull(edited.get(job.description())));
                keptFor.put(
                        jobs.size() + 1,
                        store.machines().of(run.name(), job.id()).stream()
                                .filter(StoredMachine::up)
                                .map(StoredMachine::id)
                                .toList());
            }
            Mapping changed = renewed(config, name, stamp).merge(request.changes.keys());
            jobs.add(new Job(
                    job.description(),
                    List.of(),
                    JobFiles.withSuite(request.changes.withTested(changed, Optional.empty()), workspace.home())));
        }
        return new Rerun(run, name, jobs, recipe.map(known -> known.with(request.changes.keys())), keptFor);
    }

    private static List<StoredJob> choose(Results results, Set<Integer> ids, Set<Status> statuses) {
        InputException.throwIfAny(ids.stream()
                .filter(id -> results.jobs().stream().noneMatch(job -> job.id() == id))
                .map(id -> "The run " + results.run().name() + " has no job " + id + ".")
                .toList());
        return results.jobs().stream()
                .filter(job -> ids.isEmpty()
                        ? statuses.contains(job.status() == Status.BOOTING ? Status.WAITING : job.status())
                        : ids.contains(job.id()))
                .toList();
    }

    private static Mapping planned(StoredJob job, Store store, Map<Integer, ArchivedJob> archived) {
        Mapping config = archived.isEmpty()
                ? store.jobs().asPlanned(job).config()
                : Optional.ofNullable(archived.get(job.id()))
                        .map(ArchivedJob::config)
                        .orElse(Mapping.EMPTY);
        if (config.keys().isEmpty()) {
            throw new InputException("Job " + job.id() + " of " + job.run()
                    + " has no config that can be read, so it cannot be run again.");
        }
        return config;
    }

    static Mapping renewed(Mapping config, String name, String stamp) {
        return config.with("name", name).with("timestamp", stamp).without(DROPPED_KEYS);
    }
}

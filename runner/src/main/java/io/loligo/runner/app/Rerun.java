package io.loligo.runner.app;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toMap;

import io.loligo.facets.InputException;
import io.loligo.facets.job.Job;
import io.loligo.facets.suite.BaseConfig;
import io.loligo.facets.yaml.Mapping;
import io.loligo.runner.Home;
import io.loligo.runner.Status;
import io.loligo.runner.plan.JobFiles;
import io.loligo.runner.results.ArchivedJob;
import io.loligo.runner.results.ArchivedRun;
import io.loligo.runner.results.Results;
import io.loligo.runner.secrets.SealedConfig;
import io.loligo.runner.store.RunInfo;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.store.StoredRun;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Some of an earlier run's jobs, exactly as they were planned, for a run of their own. */
public record Rerun(StoredRun earlier, String name, List<Job> jobs) {
    private static final List<String> PLACEMENT =
            List.of("job_id", "archive_path", "targets", "owner", "expire", "description");

    /**
     * Which jobs to take.
     *
     * @param run a name in the store, or a directory
     * @param statuses none for the jobs that failed or died
     * @param ids if there are any, these jobs are taken whatever their status
     */
    public record Request(String run, Set<Status> statuses, Set<Integer> ids, JobChanges changes) {
        public Request(String run, Set<Status> statuses, Set<Integer> ids) {
            this(run, statuses, ids, JobChanges.none());
        }
    }

    /** Empty, after saying so, if there is nothing to run. */
    public static Optional<Rerun> find(Workspace workspace, Request request, Optional<String> owner)
            throws InterruptedException {
        Set<Status> wanted = request.statuses.isEmpty() ? EnumSet.of(Status.FAIL, Status.DEAD) : request.statuses;
        Rerun rerun =
                of(request, wanted, owner.orElse(workspace.environment().login()), workspace.store(), workspace.home());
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
                jobs);
    }

    private static Rerun of(Request request, Set<Status> statuses, String user, Store store, Home home)
            throws InterruptedException {
        Set<Integer> ids = request.ids;
        Results results = Results.find(request.run, store);
        StoredRun run = results.run();
        InputException.throwIfAny(ids.stream()
                .filter(id -> results.jobs().stream().noneMatch(job -> job.id() == id))
                .map(id -> "The run " + run.name() + " has no job " + id + ".")
                .toList());
        Map<Integer, ArchivedJob> archived = store.runs().named(run.name()).isPresent()
                ? Map.of()
                : ArchivedRun.jobsIn(run.archive()).stream().collect(toMap(ArchivedJob::id, job -> job));
        String stamp = BaseConfig.timestamp(LocalDateTime.now(ZoneId.systemDefault()));
        String name = user + "-" + stamp + "-"
                + run.name().replaceAll("^.*?[0-9-]{10}_[0-9:]{8}-", "").replaceAll("\\.[0-9]+$", "");
        List<Job> jobs = new ArrayList<>();
        for (StoredJob job : results.jobs()) {
            if (ids.isEmpty()
                    ? statuses.contains(job.status() == Status.BOOTING ? Status.WAITING : job.status())
                    : ids.contains(job.id())) {
                Mapping config = archived.isEmpty()
                        ? store.jobs().asPlanned(job).config()
                        : Optional.ofNullable(archived.get(job.id()))
                                .map(ArchivedJob::config)
                                .orElse(Mapping.EMPTY);
                if (config.keys().isEmpty()) {
                    throw new InputException("Job " + job.id() + " of " + run.name()
                            + " has no config that can be read, so it cannot be run again.");
                }
                Mapping changed = renewed(new SealedConfig(home::configKey).open(config), name, stamp)
                        .merge(request.changes.keys());
                jobs.add(new Job(
                        job.description(),
                        List.of(),
                        JobFiles.withSuite(request.changes.withTested(changed, Optional.empty()), home)));
            }
        }
        return new Rerun(run, name, jobs);
    }

    private static Mapping renewed(Mapping config, String name, String stamp) {
        return config.with("name", name).with("timestamp", stamp).without(PLACEMENT);
    }
}

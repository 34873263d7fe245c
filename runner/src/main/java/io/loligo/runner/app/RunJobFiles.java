package io.loligo.runner.app;

import io.loligo.facets.InputException;
import io.loligo.facets.job.Job;
import io.loligo.facets.suite.SuitePath;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Origin;
import io.loligo.runner.plan.JobFiles;
import io.loligo.runner.store.Demand;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Runs the job that some YAML files describe. */
public record RunJobFiles(Workspace workspace) {
    /**
     * The user's choices for {@code loligo run}.
     *
     * @param arguments the files, and after them any hosts that are to be the targets
     * @param keys keys that replace the job's own
     * @param lock if present, machines of the lab are locked for the job
     * @param fresh how to treat the machines if the job runs in a cloud
     * @param flags the cloud flags, as they were typed
     */
    public record Request(
            List<String> arguments,
            Naming naming,
            Optional<Path> suitePath,
            Map<String, Object> keys,
            JobChanges changes,
            Optional<RunJob.InLab> lock,
            RunJob.InCloud fresh,
            CloudRequest cloud,
            List<String> flags) {}

    /**
     * The run's name, the job's description and the directory for its results. An empty value is taken from the job, or
     * else derived from the names of its files.
     */
    public record Naming(Optional<String> run, Optional<String> description, Optional<Path> directory) {}

    public record Result(Outcome outcome, RunJob.Place place) {}

    public Result run(Request request, RunWatcher watcher) throws InterruptedException {
        List<String> hosts =
                request.arguments.stream().skip(1).filter(JobFiles::isHost).toList();
        List<String> files =
                request.arguments.stream().filter(word -> !hosts.contains(word)).toList();
        Job job = job(JobFiles.onHosts(JobFiles.job(files, workspace.output()::warn), hosts), files, request);
        boolean wantsCloud = request.cloud.cloud().isPresent()
                || request.cloud.login().keyName().isPresent()
                || ((request.lock.isPresent() || request.keys.containsKey("machine_type"))
                        && Demand.of(job.config()).isForCloud());
        if (wantsCloud && !hosts.isEmpty()) {
            throw new InputException(
                    "There is no file " + hosts.get(0) + ", and with a cloud it cannot be a host either.");
        }
        if (!wantsCloud) {
            request.fresh.retention().refuseReuseWithoutCloud();
        }
        RunJob.Place place =
                wantsCloud ? request.fresh : request.lock.isPresent() ? request.lock.get() : new RunJob.OnTargets();
        String last = files.get(files.size() - 1).replaceAll(".*/|\\.ya?ml$", "");
        String name = request.naming
                .run
                .or(() -> job.config().text("name"))
                .orElse(workspace.newRunName(last.equals("-") ? "run" : last));
        RunJob.Request one = new RunJob.Request(
                place,
                request.cloud,
                request.flags,
                name,
                request.naming.directory.or(() -> ownDirectory(job.config())));
        return new Result(new RunJob(workspace, one).run(job, watcher).outcome(), place);
    }

    /**
     * Returns the job's {@code archive_path}, unless the config was saved with an earlier job's results. The path then
     * names the directory of those results, which must not be overwritten.
     */
    private static Optional<Path> ownDirectory(Mapping job) {
        return job.text("archive_path")
                .map(Path::of)
                .filter(directory -> !job.has("job_id") || !Files.exists(directory.resolve("info.yaml")));
    }

    private Job job(Mapping config, List<String> files, Request request) throws InterruptedException {
        Map<String, Object> keys = new LinkedHashMap<>(request.keys);
        config.text("machine-type")
                .or(() -> workspace
                        .site()
                        .lab()
                        .machineType()
                        .filter(any -> request.lock.isPresent() && !config.has("machine_type")))
                .ifPresent(type -> keys.putIfAbsent("machine_type", type));
        JobFiles.suitePath(request.suitePath, config, files, workspace.home())
                .ifPresent(path -> keys.put(SuitePath.KEY, path));
        return new Job(
                request.naming.description.or(() -> config.text("description")).orElse(String.join(" ", files)),
                List.of(),
                request.changes.apply(config.merge(Mapping.of(keys, Origin.FLAGS)), files));
    }
}

package io.loligo.runner.app;

import io.loligo.facets.InputException;
import io.loligo.facets.job.Job;
import io.loligo.facets.suite.SuitePath;
import io.loligo.facets.yaml.Fields;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Origin;
import io.loligo.facets.yaml.YamlReader;
import io.loligo.provisioner.local.LocalCloud;
import io.loligo.provisioner.system.Download;
import io.loligo.runner.Tested;
import io.loligo.runner.archive.JobArchive;
import io.loligo.runner.plan.JobFiles;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Repeats a command on a pool of nodes, or a whole job, until one repetition fails. A soak runs as one job, whose
 * {@code soak} task does the repeating.
 */
public record RunSoak(Workspace workspace, Request request) {
    /**
     * The user's choices for a soak. Drifter's environment variables fill in empty values.
     *
     * @param reports the files to collect after a failure
     * @param out the directory that the collected files go to
     */
    public record Request(
            Pool pool, Work work, Pace pace, List<String> reports, Optional<Path> out, JobChanges changes) {}

    /**
     * The nodes of a soak: either hosts, or {@code count} machines of a cloud. {@code flags} are the cloud flags, as
     * they were typed.
     */
    public record Pool(List<String> hosts, int count, Retention retention, CloudRequest cloud, List<String> flags) {}

    /** What a soak repeats: either a command with the repository that it runs in, or the files of a job. */
    public record Work(
            List<String> command,
            Optional<String> repo,
            Optional<String> branch,
            Optional<String> subdirectory,
            List<String> files) {}

    public record Pace(
            Optional<Duration> duration,
            Optional<Integer> repetitions,
            Optional<Duration> pause,
            Optional<Duration> timeout) {}

    public record Result(Outcome outcome, RunJob.Place place, Optional<String> summary, List<String> reports) {}

    public Result run(RunWatcher watcher) throws InterruptedException {
        Drifter drifter = new Drifter(workspace.environment());
        Pool pool = request.pool;
        boolean onCloud = pool.cloud.cloud().isPresent();
        if (pool.count < 1 || (onCloud ? !pool.hosts.isEmpty() : pool.count > 1)) {
            throw new InputException("The pool is either --nodes, or --cloud with a --count of 1 or more.");
        }
        if (!onCloud) {
            pool.retention.refuseReuseWithoutCloud();
        }
        List<String> hosts = pool.hosts.isEmpty() && !onCloud ? drifter.nodes() : pool.hosts;
        List<String> files = request.work.files;
        boolean alone = files.isEmpty() && hosts.isEmpty() && !onCloud;
        Mapping config = JobFiles.onHosts(
                files.isEmpty() ? buildJob(drifter, hosts.isEmpty() ? pool.count : hosts.size(), alone) : wholeJob(),
                hosts);
        String what = files.isEmpty() ? drifter.loop(request.work.command).command() : String.join(" ", files);
        RunJob.Request one = placed(drifter, hosts, alone);
        RunJob.Result ended = new RunJob(workspace, one)
                .run(
                        new Job(
                                "soak: " + what,
                                List.of(),
                                request.changes.apply(config.with("max_job_time", "36500d"), files)),
                        watcher);
        Path file = ended.directory().resolve(JobArchive.SUMMARY);
        Mapping summary = Files.exists(file) ? YamlReader.readMapping(file).mapping("soak") : Mapping.EMPTY;
        return new Result(ended.outcome(), one.place(), summary.text("text"), summary.texts("reports"));
    }

    private RunJob.Request placed(Drifter drifter, List<String> hosts, boolean alone) {
        CloudRequest given = request.pool.cloud;
        CloudRequest cloud = given.in(alone ? Optional.of(LocalCloud.NAME) : given.cloud())
                .withKeyFile(given.login().keyFile().or(() -> drifter.keyFile().filter(any -> !hosts.isEmpty())));
        return new RunJob.Request(
                cloud.cloud().isPresent() ? new RunJob.InCloud(request.pool.retention, false) : new RunJob.OnTargets(),
                cloud,
                request.pool.flags,
                workspace.newRunName("soak"),
                request.out.filter(any -> !request.work.files.isEmpty()));
    }

    private Mapping buildJob(Drifter drifter, int size, boolean alone) throws InterruptedException {
        Drifter.Loop loop = drifter.loop(request.work.command);
        Optional<String> url = request.work.repo.or(() -> drifter.get("DRIFTER_TARGET_REPO"));
        if (url.isEmpty() && (request.work.branch.isPresent() || (!alone && request.work.command.isEmpty()))) {
            throw new InputException("There is nothing to build. Give --repo, or a command after --.");
        }
        Optional<String> revision = request.work
                .branch
                .or(() -> drifter.get("DRIFTER_TARGET_BRANCH"))
                .or(() -> Optional.of("master").filter(any -> request.work.repo.isEmpty()));
        Optional<Map<String, String>> source = Optional.empty();
        if (url.isPresent()) {
            String commit =
                    revision.filter(name -> name.matches("[0-9a-f]{7,40}")).isPresent()
                            ? revision.get()
                            : workspace
                                    .repository(url.get())
                                    .tip(revision.orElse("HEAD"))
                                    .sha1();
            workspace.output().progress("Soaking commit " + commit + " of " + Download.shown(url.get()) + ".");
            source = Optional.of(Map.of("repo", url.get(), "revision", commit));
        }
        String within = request.work
                .subdirectory
                .or(() -> drifter.get("DRIFTER_TARGET_REPO_SUBDIR"))
                .orElse(".");
        Mapping task = task(
                "command",
                loop.command(),
                "source",
                source,
                "directory",
                alone && url.isEmpty()
                        ? Path.of(within).toAbsolutePath().normalize().toString()
                        : within,
                "duration",
                request.pace.duration.or(loop::duration),
                "pause",
                request.pace.pause.orElse(loop.pause()),
                "collect",
                Optional.of(request.reports).filter(given -> !given.isEmpty()),
                "out",
                request.out.orElse(Path.of("out")).toAbsolutePath(),
                "inherit_environment",
                alone);
        Tested tested = new Tested(
                url.map(Download::shown).orElse(""),
                source.map(commit -> commit.get("revision")).orElse(""),
                Optional.empty());
        return tested.addTo(Mapping.EMPTY)
                .with("suite", "soak")
                .with(
                        "roles",
                        IntStream.range(0, size)
                                .mapToObj(node -> List.of("soak." + node))
                                .toList())
                .with("tasks", List.of(task));
    }

    private Mapping wholeJob() throws InterruptedException {
        if (!request.work.command.isEmpty() || request.work.repo.isPresent() || !request.reports.isEmpty()) {
            throw new InputException(
                    "--job takes no command, --repo or --collect: the job says what it runs and keeps.");
        }
        Mapping job = JobFiles.job(request.work.files, workspace.output()::warn);
        Mapping repeated = job.with(
                "tasks",
                List.of(task(
                        "tasks", job.list("tasks"), "duration", request.pace.duration, "pause", request.pace.pause)));
        return JobFiles.suitePath(Optional.empty(), job, request.work.files, workspace.home())
                .map(path -> repeated.with(SuitePath.KEY, path))
                .orElse(repeated);
    }

    private Mapping task(Object... keysAndValues) {
        Map<String, Object> keys = Fields.given(keysAndValues);
        keys.putAll(Fields.given("timeout", request.pace.timeout, "repetitions", request.pace.repetitions));

        return Mapping.of(Map.of("soak", keys), Origin.FLAGS);
    }
}

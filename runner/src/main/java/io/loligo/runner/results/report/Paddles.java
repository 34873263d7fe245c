package io.loligo.runner.results.report;

import io.loligo.facets.Words;
import io.loligo.facets.yaml.Fields;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Origin;
import io.loligo.facets.yaml.Scalar;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.Status;
import io.loligo.runner.archive.LogFile;
import io.loligo.runner.archive.RunArchive;
import io.loligo.runner.results.ArchivedJob;
import io.loligo.runner.secrets.Redactor;
import io.loligo.runner.secrets.SealedConfig;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.store.StoredRun;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntPredicate;

/** Reports jobs to a paddles server, so that pulpito shows them. */
public final class Paddles implements ResultListener {
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("yyyy-MM-dd HH:mm:ss");

    private final PaddlesServer server;
    private final Store store;

    /**
     * The reports to send again, by run and job id: those that the server has missed, and those of jobs in progress,
     * which paddles would give up on without regular updates.
     */
    private final Map<List<Object>, Concurrently.Action> due = new LinkedHashMap<>();

    private final Set<List<Object>> started = new HashSet<>();
    private boolean down;

    public Paddles(String server, Store store) {
        this.server = new PaddlesServer(server);
        this.store = store;
    }

    @Override
    public void begin(StoredRun run) throws InterruptedException {
        store.jobs().of(run.name()).forEach(job -> note(run, job));
        flush();
    }

    @Override
    public void changed(StoredRun run, StoredJob job) throws InterruptedException {
        Concurrently.Action report = note(run, job);
        if (!down) {
            report.run();
        }
    }

    @Override
    public void flush() throws InterruptedException {
        reportAll(List.copyOf(due.values()));
    }

    /** Sends all the reports, even if the server refuses some, and then throws if it has refused any. */
    private static void reportAll(List<Concurrently.Action> reports) throws InterruptedException {
        List<String> refusals = new ArrayList<>();
        for (Concurrently.Action report : reports) {
            try {
                report.run();
            } catch (JobRefused e) {
                refusals.add(Words.cause(e));
            }
        }
        if (!refusals.isEmpty()) {
            throw new JobRefused(refusals.get(0)
                    + (refusals.size() == 1
                            ? ""
                            : " It also refused " + Words.count(refusals.size() - 1, "other job") + "."));
        }
    }

    private Concurrently.Action note(StoredRun run, StoredJob job) {
        List<Object> key = List.of(run.name(), job.id());
        Concurrently.Action report = () -> {
            down = true;
            try {
                postLive(run, job, key);
            } catch (JobRefused e) {
                down = false;
                throw e;
            }
            down = false;
            if (job.status().isFinal() || job.status() == Status.QUEUED) {
                due.remove(key);
            }
        };
        due.put(key, report);
        return report;
    }

    private void postLive(StoredRun run, StoredJob job, List<Object> key) throws InterruptedException {
        Mapping planned = store.jobs().asPlanned(job).config();
        boolean onCloud = !run.placement().scope().isEmpty() || isForCloud(planned);
        Map<String, String> targets = new LinkedHashMap<>();
        store.machines().of(job.run(), job.id()).stream()
                .filter(any -> !onCloud)
                .forEach(machine -> targets.put(
                        machine.ssh().user() + "@" + machine.name(),
                        machine.hostKey().orElse("")));
        Mapping config = planned.with("owner", run.info().owner())
                .with("archive_path", new RunArchive(run.archive()).job(job.id()))
                .with("targets", targets);
        // Paddles sets a job's start time only when 'running' follows 'queued'.
        if (!job.status().isFinal()
                && job.status() != Status.QUEUED
                && job.status() != Status.RUNNING
                && !started.contains(key)) {
            post(job, config, Status.RUNNING);
        }
        post(job, config, job.status());
        if (job.status().isFinal() || job.status() == Status.QUEUED) {
            started.remove(key);
        } else {
            started.add(key);
        }
    }

    /** Returns the jobs that the server does not have. */
    public List<ArchivedJob> unknownAmong(List<ArchivedJob> jobs, String run) throws InterruptedException {
        IntPredicate isKnown = server.knownJobs(run);
        return jobs.stream().filter(job -> !isKnown.test(job.id())).toList();
    }

    /** Reports archived jobs. If {@code unfinishedAreDead} is true, a job that has no verdict is reported as dead. */
    public void post(List<ArchivedJob> jobs, String run, boolean unfinishedAreDead) throws InterruptedException {
        reportAll(jobs.stream()
                .<Concurrently.Action>map(job -> () -> postArchived(job, run, unfinishedAreDead))
                .toList());
    }

    private void postArchived(ArchivedJob job, String run, boolean unfinishedAreDead) throws InterruptedException {
        StoredJob result = job.result(run);
        Status status = unfinishedAreDead && !result.status().isFinal() ? Status.DEAD : result.status();
        Mapping config = isForCloud(job.everything()) ? job.everything().without("targets") : job.everything();
        LocalDateTime utc = LocalDateTime.ofEpochSecond(
                job.log().map(LogFile::file).orElse(job.directory()).toFile().lastModified() / 1000, 0, ZoneOffset.UTC);
        post(result, config.with("updated", TIME.format(utc)), status);
        // Paddles reads 'updated' in its own time zone, so read the stored value back to find the offset.
        Duration offset = server.updated(run, job.id())
                .filter(stored -> stored.matches("\\d{4}-\\d\\d-\\d\\d \\d\\d:\\d\\d:\\d\\d"))
                .map(stored -> Duration.between(LocalDateTime.parse(stored, TIME), utc))
                .orElse(Duration.ZERO);
        if (!offset.isZero() && offset.abs().toHours() <= 14) {
            post(result, config.with("updated", TIME.format(utc.plus(offset))), status);
        }
    }

    private static boolean isForCloud(Mapping config) {
        return config.get("machine_type").orElse(null) instanceof Scalar type
                && type.text().equals("openstack");
    }

    /**
     * Sends one job. Paddles makes each name in {@code targets} one of the lab's nodes, so callers leave out a cloud's
     * servers.
     */
    private void post(StoredJob job, Mapping config, Status status) throws InterruptedException {
        Map<String, Object> fields = Fields.of(
                "name",
                job.run(),
                "job_id",
                Integer.toString(job.id()),
                "description",
                job.description(),
                "status",
                (status == Status.BOOTING ? Status.WAITING : status).word());
        if (status.isFinal()) {
            fields.putAll(Fields.of(
                    "success", status == Status.PASS,
                    "duration", job.duration().map(Duration::toSeconds),
                    "failure_reason", Optional.of(job.detail()).filter(any -> job.isFailure())));
        }
        config.entries().stream()
                .filter(entry -> !entry.key().text().equals("targets") || entry.value() instanceof Mapping)
                .forEach(entry -> fields.putIfAbsent(entry.key().text(), entry.value()));
        server.save(
                job.run(),
                job.id(),
                Redactor.URLS.config(Mapping.of(fields, Origin.BUILT_IN).without(SealedConfig.KEY)));
    }
}

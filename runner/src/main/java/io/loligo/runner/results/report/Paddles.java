package io.loligo.runner.results.report;

import com.google.common.net.UrlEscapers;
import io.loligo.facets.Environment;
import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.yaml.Fields;
import io.loligo.facets.yaml.Mapping;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.system.Download;
import io.loligo.provisioner.system.Proxies;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.provisioner.waiting.Retries;
import io.loligo.runner.Status;
import io.loligo.runner.archive.LogFile;
import io.loligo.runner.archive.RunArchive;
import io.loligo.runner.results.ArchivedJob;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.store.StoredRun;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.lang3.StringUtils;

/** Tells a paddles server of jobs, so that pulpito shows them. */
public final class Paddles implements Follower {
    private static final Duration TIMEOUT = Duration.ofSeconds(30);
    private static final Duration PATIENCE = Duration.ofSeconds(10);

    private final String server;
    private final Store store;
    private final HttpClient client = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .proxy(new Proxies(Environment.ofProcess()))
            .connectTimeout(TIMEOUT)
            .build();

    /** By run and id: those that the server has missed, and those under way, which it would give up without a sign of life. */
    private final Map<List<Object>, Concurrently.Action> due = new LinkedHashMap<>();

    private boolean down;

    public Paddles(String server, Store store) {
        if (!server.matches("https?://[\\w.:\\[\\]-]+(/[\\w./~%-]*)?")) {
            throw new InputException(
                    "The paddles server '" + Download.shown(server) + "' is not of the form http://host:port/.");
        }
        this.server = server.replaceAll("/+$", "");
        this.store = store;
    }

    @Override
    public void begin(StoredRun run) throws InterruptedException {
        store.jobs().of(run.name()).forEach(job -> note(run, job));
        remind();
    }

    @Override
    public void changed(StoredRun run, StoredJob job) throws InterruptedException {
        Concurrently.Action report = note(run, job);
        if (!down) {
            report.run();
        }
    }

    @Override
    public void remind() throws InterruptedException {
        for (Concurrently.Action report : List.copyOf(due.values())) {
            report.run();
        }
    }

    private Concurrently.Action note(StoredRun run, StoredJob job) {
        List<Object> key = List.of(run.name(), job.id());
        Concurrently.Action report = () -> {
            Mapping config = store.jobs()
                    .asPlanned(job)
                    .config()
                    .with("owner", run.info().owner())
                    .with("archive_path", new RunArchive(run.archive()).job(job.id()));
            Map<String, String> targets = new LinkedHashMap<>();
            store.machines()
                    .of(job.run(), job.id())
                    .forEach(machine -> targets.put(
                            machine.ssh().user() + "@" + machine.name(),
                            machine.hostKey().orElse("")));
            down = true;
            post(job, config.with("targets", targets));
            down = false;
            if (job.status().isFinal() || job.status() == Status.QUEUED) {
                due.remove(key);
            }
        };
        due.put(key, report);
        return report;
    }

    /** With {@code unfinishedAreDead}, a job that has no summary is reported so. */
    public void post(ArchivedJob job, String run, boolean unfinishedAreDead) throws InterruptedException {
        StoredJob result = job.result(run);
        Instant updated = Instant.ofEpochMilli(
                job.log().map(LogFile::file).orElse(job.directory()).toFile().lastModified());
        post(
                result,
                job.everything()
                        .with(
                                "updated",
                                DateTimeFormatter.ofPattern("yyyy-MM-dd HH:mm:ss")
                                        .format(updated.atOffset(ZoneOffset.UTC))),
                unfinishedAreDead && !result.status().isFinal() ? Status.DEAD : result.status());
    }

    private void post(StoredJob job, Mapping config) throws InterruptedException {
        post(job, config, job.status());
    }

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
                    "success",
                    status == Status.PASS,
                    "duration",
                    job.duration().map(Duration::toSeconds),
                    "failure_reason",
                    Optional.of(job.detail()).filter(any -> job.isFailure())));
        }
        config.entries().stream()
                .filter(entry -> !entry.key().text().equals("targets") || entry.value() instanceof Mapping)
                .forEach(entry -> fields.putIfAbsent(entry.key().text(), entry.value()));
        HttpResponse<String> reply = send("POST", path(job.run()) + "jobs/", Fields.json(fields));
        if (reply.statusCode() == 400 && reply.body().contains("already exists")) {
            reply = send("PUT", path(job.run()) + "jobs/" + job.id() + "/", Fields.json(fields));
        }
        if (reply.statusCode() != 200) {
            throw new UnavailableException("The paddles server " + server + " refused job " + job.id() + " of "
                    + job.run() + " with " + reply.statusCode() + ": " + StringUtils.abbreviate(reply.body(), 300));
        }
    }

    public boolean knows(String run) throws InterruptedException {
        return send("HEAD", path(run), "").statusCode() == 200;
    }

    private static String path(String run) {
        return "/runs/" + UrlEscapers.urlPathSegmentEscaper().escape(run) + "/";
    }

    /** Every request is safe to repeat: a second POST is told that the job exists. */
    private HttpResponse<String> send(String method, String path, String json) throws InterruptedException {
        HttpRequest request = HttpRequest.newBuilder(URI.create(server + path))
                .timeout(TIMEOUT)
                .header("Content-Type", "application/json")
                .method(method, HttpRequest.BodyPublishers.ofString(json))
                .build();
        try {
            return Retries.<HttpResponse<String>>within(PATIENCE)
                    .afterResult(reply -> reply.statusCode() >= 500)
                    .afterFailure(IOException.class, any -> true)
                    .send(() -> client.send(request, HttpResponse.BodyHandlers.ofString()));
        } catch (IOException e) {
            throw new UnavailableException(
                    "Cannot reach the paddles server " + server + ": " + Words.cause(e)
                            + ". 'loligo report' can post the results later.",
                    e);
        }
    }
}

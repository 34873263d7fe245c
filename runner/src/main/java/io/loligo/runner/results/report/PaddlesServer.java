package io.loligo.runner.results.report;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.google.common.net.UrlEscapers;
import com.google.common.primitives.Ints;
import io.loligo.facets.Environment;
import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Scalar;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.system.Download;
import io.loligo.provisioner.system.Proxies;
import io.loligo.provisioner.waiting.Deadline;
import io.loligo.provisioner.waiting.Retries;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/** The HTTP API of a paddles server. */
final class PaddlesServer {
    private static final Duration TIMEOUT = Duration.ofSeconds(30);
    private static final Duration RETRY_TIMEOUT = Duration.ofSeconds(10);

    /**
     * How long to retry a 500. It is short, since paddles also answers 500 for a value that its database refuses, which
     * no retry changes.
     */
    private static final Duration TIMEOUT_WITH_500 = Duration.ofSeconds(1);

    private static final Set<String> ESSENTIAL =
            Set.of("name", "job_id", "description", "status", "success", "duration", "failure_reason");

    /** The widths of paddles' columns. It stores values unchecked, so a longer one fails the whole job. */
    private static final Map<Integer, List<String>> WIDTHS = Map.of(
            16, List.of("os_version"),
            32, List.of("machine_type", "os_type", "pid", "subset", "queue", "package_source"),
            40, List.of("sha1", "suite_sha1"),
            64, List.of("teuthology_branch", "user"),
            128, List.of("email", "flavor", "owner", "sentry_event", "branch", "suite_branch"),
            256, List.of("suite", "suite_path", "suite_relpath", "suite_repo"),
            512, List.of("archive_path"));

    private final String server;
    private final HttpClient client = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .proxy(new Proxies(Environment.ofProcess()))
            .connectTimeout(TIMEOUT)
            .build();

    PaddlesServer(String server) {
        if (!server.matches("https?://[\\w.:\\[\\]-]+(/[\\w./~%-]*)?")) {
            throw new InputException(
                    "The paddles server '" + Download.shown(server) + "' is not of the form http://host:port/.");
        }
        this.server = server.replaceAll("/+$", "");
    }

    /**
     * Saves a job. If the server refuses it, this tries again with only the essential fields, so that the verdict still
     * arrives.
     */
    void save(String run, int job, Mapping fields) throws InterruptedException {
        HttpResponse<String> reply = postOrPut(run, job, fitted(fields));
        if (reply.statusCode() != 200) {
            reply = postOrPut(
                    run,
                    job,
                    fields.without(fields.keys().stream()
                            .filter(key -> !ESSENTIAL.contains(key))
                            .toList()));
        }
        if (reply.statusCode() != 200) {
            throw new JobRefused("The paddles server " + server + " refused job " + job + " of " + run + " with "
                    + reply.statusCode() + ": " + StringUtils.abbreviate(reply.body(), 300));
        }
    }

    private static Mapping fitted(Mapping fields) {
        Mapping fitted = fields;
        for (Map.Entry<Integer, List<String>> columns : WIDTHS.entrySet()) {
            for (String key : columns.getValue()) {
                if (fields.get(key).orElse(null) instanceof Scalar value
                        && value.text().length() > columns.getKey()) {
                    fitted = fitted.with(key, value.text().substring(0, columns.getKey()));
                }
            }
        }
        return fitted.without(Stream.of("seed", "priority")
                .filter(key ->
                        !(fields.get(key).orElse(null) instanceof Scalar value && Ints.tryParse(value.text()) != null))
                .toList());
    }

    private HttpResponse<String> postOrPut(String run, int job, Mapping fields) throws InterruptedException {
        HttpResponse<String> reply = send("POST", path(run) + "jobs/", fields.toString());
        return reply.statusCode() == 400 && reply.body().contains("already exists")
                ? send("PUT", path(run) + "jobs/" + job + "/", fields.toString())
                : reply;
    }

    /** Returns the job's {@code updated} time as the server has stored it, which is in UTC. */
    Optional<String> updated(String run, int job) throws InterruptedException {
        return Optional.ofNullable(
                get(path(run) + "jobs/" + job + "/").path("updated").textValue());
    }

    /**
     * Returns a test for whether the server has a job. A server that has the run but does not list its jobs is assumed
     * to have them all.
     */
    IntPredicate knownJobs(String run) throws InterruptedException {
        if (send("HEAD", path(run), "").statusCode() != 200) {
            return job -> false;
        }
        JsonNode jobs = get(path(run) + "jobs/?fields=job_id");
        Set<String> ids = Set.copyOf(jobs.findValuesAsText("job_id"));
        return job -> !jobs.isArray() || ids.contains(Integer.toString(job));
    }

    private JsonNode get(String path) throws InterruptedException {
        try {
            return new ObjectMapper().readTree(send("GET", path, "").body());
        } catch (JsonProcessingException e) {
            return MissingNode.getInstance();
        }
    }

    private static String path(String run) {
        return "/runs/" + UrlEscapers.urlPathSegmentEscaper().escape(run) + "/";
    }

    /**
     * Sends a request, with retries. Every request is safe to repeat, since a second POST is told that the job exists.
     */
    private HttpResponse<String> send(String method, String path, String json) throws InterruptedException {
        HttpRequest request = HttpRequest.newBuilder(URI.create(server + path))
                .timeout(TIMEOUT)
                .header("Content-Type", "application/json")
                .method(method, HttpRequest.BodyPublishers.ofString(json))
                .build();
        Deadline with500 = Deadline.after(TIMEOUT_WITH_500);
        try {
            HttpResponse<String> reply = Retries.<HttpResponse<String>>within(RETRY_TIMEOUT)
                    .afterResult(answer -> isDown(answer) || (answer.statusCode() == 500 && !with500.passed()))
                    .afterFailure(IOException.class, any -> true)
                    .send(() -> client.send(request, HttpResponse.BodyHandlers.ofString()));
            if (isDown(reply)) {
                throw new IOException("it answered " + reply.statusCode());
            }
            return reply;
        } catch (IOException e) {
            throw new UnavailableException(
                    "Cannot reach the paddles server " + server + ": " + Words.cause(e)
                            + ". 'loligo report' can post the results later.",
                    e);
        }
    }

    private static boolean isDown(HttpResponse<String> reply) {
        return reply.statusCode() >= 502 && reply.statusCode() <= 504;
    }
}

package io.loligo.runner.app;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.loligo.facets.Durations;
import io.loligo.facets.InputException;
import io.loligo.facets.job.Job;
import io.loligo.facets.job.Need;
import io.loligo.facets.job.Sizing;
import io.loligo.facets.site.Site;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.YamlWriter;
import io.loligo.runner.secrets.SealedConfig;
import io.loligo.runner.store.Demand;
import io.loligo.runner.store.Host;
import io.loligo.runner.store.JobQueue;
import io.loligo.runner.store.RunInfo;
import io.loligo.runner.store.Store;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Jobs that are about to be queued.
 *
 * @param life how long a job may wait in the queue, unless its {@code expire} comes sooner
 */
public record Submission(String run, String owner, List<Job> jobs, int retries, Duration life) {
    public static final int USUAL_PRIORITY = 1000;

    public Submission {
        if (run.matches("(?s)[0-9.]*|.*[/\\p{Cc}].*") || run.getBytes(UTF_8).length > 200) {
            throw new InputException(
                    "'" + run + "' cannot be the name of a run. Give it a letter, no slash, and at most 200 bytes.");
        }
    }

    /** Returns the tube for a machine type. A job that lists several types goes to the tube "multi". */
    public static String tube(String machineType) {
        return Demand.BETWEEN_TYPES.matcher(machineType.strip()).find() ? "multi" : machineType.strip();
    }

    /** Parses an expiry: a time, in UTC unless it has a zone, or a length of time from now. */
    public static Instant expiry(String text) {
        try {
            if (text.matches("[0-9.]+[smhdw]?")) {
                return Instant.now().plus(Durations.parse(text));
            }
            String time = text.strip().replaceFirst("[_ ]", "T")
                    + (text.strip().length() == "2026-01-05".length() ? "T00:00" : "");
            return OffsetDateTime.parse(time.matches(".*T.*[Z+-].*") ? time : time + "Z")
                    .toInstant();
        } catch (DateTimeParseException e) {
            throw new InputException(
                    "'" + text + "' is not a time. Write it as 2026-01-05T10:00:00, or as 4h from now.", e);
        }
    }

    /**
     * Queues the jobs, and returns the first job's id. Warns of jobs for which the inventory has too few matching
     * machines.
     */
    public int send(Store store, Site site, SealedConfig seals, Consumer<String> warnings) {
        List<JobQueue.Entry> entries = jobs.stream()
                .map(job -> entry(job, site)
                        .withKey(SealedConfig.keyId(job.config()).map(seals::key)))
                .toList();
        List<Host> hosts = store.hosts().all();
        jobs.stream()
                .map(job -> Demand.of(job.config()))
                .distinct()
                .filter(demand -> demand.exceeds(hosts))
                .forEach(demand -> warnings.accept("A job needs " + demand
                        + ", more than the inventory has. It will wait until there are enough."
                        + (hosts.isEmpty() ? " For any cloud, the machine type is " + Demand.CLOUD + "." : "")));
        return store.queue().add(run, RunInfo.of(jobs.get(0).config(), owner), entries);
    }

    private JobQueue.Entry entry(Job job, Site site) {
        Mapping config = job.config();
        String tube =
                tube(config.text("tube").or(() -> config.text("machine_type")).orElse(""));
        if (tube.isEmpty()) {
            throw new InputException(
                    "A queued job needs a machine type. Give one, or set default_machine_type in the site file.");
        }
        Duration left = config.text("expire")
                .map(time -> Duration.between(Instant.now(), expiry(time)))
                .filter(time -> time.compareTo(life) < 0)
                .orElse(life);
        String sizes = "";
        if (Demand.of(config).isForCloud()) {
            Sizing sizing = Sizing.of(config, site.requirements());
            sizes = UUID.nameUUIDFromBytes(job.roles().stream()
                            .map(sizing::of)
                            .map(node -> Stream.of(Need.values()).map(node::get).toList())
                            .toList()
                            .toString()
                            .getBytes(UTF_8))
                    .toString();
        }
        return new JobQueue.Entry(job, tube, config.count("priority").orElse(USUAL_PRIORITY), left, retries, sizes);
    }

    /** Formats the jobs as YAML documents, each with its description. */
    public static String write(List<Job> jobs) {
        return jobs.stream()
                .map(job -> "---\n" + YamlWriter.write(job.config().with("description", job.description())))
                .collect(joining());
    }
}

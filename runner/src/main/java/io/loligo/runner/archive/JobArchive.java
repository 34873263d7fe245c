package io.loligo.runner.archive;

import io.loligo.facets.Words;
import io.loligo.facets.job.Role;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Origin;
import io.loligo.facets.yaml.YamlWriter;
import io.loligo.provisioner.UnavailableException;
import io.loligo.runner.AttemptId;
import io.loligo.runner.Verdict;
import io.loligo.runner.findings.Evidence;
import io.loligo.runner.secrets.Redactor;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One job's directory. */
public final class JobArchive implements AutoCloseable {
    public static final String LOG = "teuthology.log";
    public static final String SUMMARY = "summary.yaml";
    public static final String FAILURE_OUTPUT = "failure_output";

    /** The prefix of the numbered directories that hold the files of earlier attempts. */
    static final String EARLIER = "earlier-";

    private static final List<String> OWN_FILES = List.of(
            LOG,
            SUMMARY,
            "orig.config.yaml",
            "config.yaml",
            "info.yaml",
            "timing.yaml",
            "pid",
            "owner",
            "ansible.log",
            SavedVerdicts.FIRST_FAILURE,
            EvidenceFiles.FINDINGS,
            EvidenceFiles.CASES,
            "remote",
            "console_logs");

    private final Path directory;
    private final Mapping config;
    private final AttemptId attempt;
    private final JobLog log;
    private final Redactor redactor;
    private final Timing timing = new Timing();
    private Mapping added = Mapping.EMPTY;
    private volatile Map<String, String> targets = Map.of();

    /** The config must hold the job's {@code name}, {@code job_id}, {@code owner} and {@code description}. */
    public JobArchive(Path directory, Mapping config, AttemptId attempt) {
        this(directory, config, attempt, Redactor.URLS);
    }

    /** Takes a redactor that masks the secrets in what is written to the directory. */
    public JobArchive(Path directory, Mapping config, AttemptId attempt, Redactor redactor) {
        this.redactor = redactor;
        this.directory = directory;
        this.config = config;
        this.attempt = attempt;
        if (Stream.of(LOG, SUMMARY, SavedVerdicts.FIRST_FAILURE)
                .anyMatch(name -> Files.exists(directory.resolve(name)))) {
            setEarlierResultsAside();
        }
        // The planner has masked the config, unless this job could not be planned.
        String yaml = YamlWriter.write(Redactor.URLS.config(config));
        write("orig.config.yaml", yaml);
        write("config.yaml", yaml);
        write("info.yaml", YamlWriter.write(info()));
        write("pid", Long.toString(ProcessHandle.current().pid()));
        write("owner", config.text("owner").orElse("") + "\n");
        this.log = new JobLog(directory.resolve(LOG), redactor);
    }

    /** Moves earlier results to a subdirectory, so that they are neither lost nor mistaken for this attempt's. */
    private void setEarlierResultsAside() {
        try {
            Path aside = Files.createDirectory(IntStream.iterate(1, number -> number + 1)
                    .mapToObj(number -> directory.resolve(EARLIER + number))
                    .filter(path -> !Files.exists(path))
                    .findFirst()
                    .orElseThrow());
            for (String name : OWN_FILES) {
                if (Files.exists(directory.resolve(name))) {
                    Files.move(directory.resolve(name), aside.resolve(name));
                }
            }
        } catch (IOException e) {
            throw new UnavailableException(
                    "Cannot set aside the earlier results in " + directory + ": " + Words.cause(e) + ".", e);
        }
    }

    public Path directory() {
        return directory;
    }

    /** Returns the job's config, which includes {@code targets} once the machines have been reached. */
    public Mapping config() {
        return config.with("targets", targets);
    }

    public JobLog log() {
        return log;
    }

    public Timing timing() {
        return timing;
    }

    /** Returns the directory for the files that are fetched from a node. */
    public Path remote(String node) {
        return directory.resolve("remote").resolve(node);
    }

    public Path saveConsole(String node, String text) {
        return write("console_logs/" + node + ".log", redactor.text(text));
    }

    /**
     * Records the job's machines. Both maps are keyed by login, in the order of the job's roles. {@code nodeArchive} is
     * the directory on the nodes that holds their files until they are fetched.
     */
    public void saveTargets(Map<String, String> hostKeys, Map<String, List<Role>> roles, Optional<String> nodeArchive) {
        targets = hostKeys;
        write("config.yaml", YamlWriter.write(config()));
        Map<String, Object> cluster = new LinkedHashMap<>();
        roles.forEach((login, ofNode) -> cluster.put(login, Map.of("roles", ofNode)));
        write(
                "info.yaml",
                YamlWriter.write(info().with("cluster", cluster)
                        .with(
                                "archive",
                                nodeArchive.map(path -> Map.of("init", path)).orElse(Map.of()))));
    }

    public synchronized void addToSummary(Map<String, ?> keys) {
        added = added.merge(redactor.config(Mapping.of(keys, Origin.BUILT_IN)));
    }

    /**
     * Saves the failure before the job unwinds. Unwinding may take hours, and a crash meanwhile must not lose the
     * failure.
     */
    public void saveFirstFailure(Verdict failure, Instant seenAt) {
        if (!hasNewOwner()) {
            Map<String, Object> keys = SavedVerdicts.keysOf(failure);
            keys.put(SavedVerdicts.SEEN_AT, seenAt.toEpochMilli());
            write(SavedVerdicts.FIRST_FAILURE, YamlWriter.write(keys));
        }
    }

    /**
     * Whether a later attempt owns the directory. A suspended worker may wake up after another has restarted the job.
     */
    private boolean hasNewOwner() {
        return SavedVerdicts.ownerOf(directory)
                .filter(owner -> owner.runId().equals(attempt.runId()) && owner.number() > attempt.number())
                .isPresent();
    }

    /** Call this before {@link #saveSummary}, so that a job with a summary always has its evidence too. */
    public void saveEvidence(Evidence evidence) {
        if (!hasNewOwner()) {
            new EvidenceFiles(directory).write(evidence);
        }
    }

    /**
     * Masks the files that tasks wrote directly. The log and the fetched files were masked as they were written. A task
     * may write among the fetched files too, so a job that has secrets pays for reading those again.
     */
    public void maskOtherFiles() {
        try {
            ArchiveMasking.mask(
                    directory,
                    redactor,
                    name -> (name.startsWith("remote") && !redactor.knowsValues())
                            || name.toString().matches(LOG + "|(orig\\.)?config\\.yaml|info\\.yaml|pid"));
        } catch (IOException | UncheckedIOException e) {
            throw new UnavailableException("Cannot mask the secrets in " + directory + ": " + Words.cause(e) + ".", e);
        }
    }

    public synchronized void saveSummary(Verdict verdict, Duration duration) {
        if (hasNewOwner()) {
            return;
        }
        write("timing.yaml", YamlWriter.write(timing.untilNow()));
        Map<String, Object> summary = new TreeMap<>();
        for (String key : List.of("description", "owner", "flavor")) {
            config.get(key).ifPresent(value -> summary.put(key, value));
        }
        added.without("status")
                .without("failure_reason")
                .entries()
                .forEach(entry -> summary.put(entry.key().text(), entry.value()));
        summary.put("duration", duration.toMillis() / 1000.0);
        summary.putAll(SavedVerdicts.keysOf(verdict));
        write(SUMMARY, YamlWriter.write(summary));
    }

    private Mapping info() {
        Map<String, Object> info =
                new TreeMap<>(Map.of("pid", ProcessHandle.current().pid()));
        for (String key : List.of("name", "description", "owner", "job_id")) {
            config.get(key).ifPresent(value -> info.put(key, value));
        }
        info.put(SavedVerdicts.RUN_ID, attempt.runId());
        info.put(SavedVerdicts.ATTEMPT, attempt.number());
        return Mapping.of(info, Origin.BUILT_IN);
    }

    private Path write(String name, String text) {
        return AtomicFile.write(directory.resolve(name), text);
    }

    @Override
    public void close() {
        log.close();
    }
}

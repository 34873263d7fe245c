package io.loligo.runner.results;

import io.loligo.facets.Durations;
import io.loligo.facets.InputException;
import io.loligo.facets.yaml.CanonicalJson;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Origin;
import io.loligo.facets.yaml.Scalar;
import io.loligo.facets.yaml.Value;
import io.loligo.facets.yaml.YamlReader;
import io.loligo.runner.SavedVerdict;
import io.loligo.runner.Status;
import io.loligo.runner.Verdict;
import io.loligo.runner.archive.EvidenceFiles;
import io.loligo.runner.archive.JobArchive;
import io.loligo.runner.archive.LogFile;
import io.loligo.runner.archive.SavedVerdicts;
import io.loligo.runner.secrets.Redactor;
import io.loligo.runner.store.StoredJob;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** A job's directory, written by Loligo or by teuthology. If one file is damaged, the others are still read. */
public final class ArchivedJob {
    private final Path directory;
    private final int id;
    private final Mapping summary;

    ArchivedJob(Path directory, int id) {
        this.directory = directory;
        this.id = id;
        this.summary = readSummary();
    }

    private Mapping readSummary() {
        Path file = directory.resolve(JobArchive.SUMMARY);
        try {
            Mapping read = Files.exists(file) ? YamlReader.readMapping(file) : Mapping.EMPTY;
            if (Files.exists(file)
                    && read.flag("success").isEmpty()
                    && !text(read, "status").matches("pass|fail|dead")) {
                throw new InputException(file + " holds no verdict.");
            }
            return read;
        } catch (InputException e) {
            return Mapping.EMPTY
                    .with("status", "dead")
                    .with("failure_reason", "Its summary is damaged: " + e.getMessage());
        }
    }

    public Path directory() {
        return directory;
    }

    public int id() {
        return id;
    }

    /** Returns the job's config from before it had machines. */
    public Mapping config() {
        Mapping config = read("orig.config.yaml");
        return config.keys().isEmpty() ? read("config.yaml") : config;
    }

    /** Combines the job's config, info and summary files. Each top-level key comes from the last file that has it. */
    public Mapping everything() {
        Map<String, Value> keys = new LinkedHashMap<>();
        Stream.of(read("orig.config.yaml"), read("config.yaml"), read("info.yaml"), summary)
                .flatMap(file -> file.entries().stream())
                .forEach(entry -> keys.put(entry.key().text(), entry.value()));
        return Mapping.of(keys, Origin.BUILT_IN);
    }

    public String text(String key) {
        return text(summary.has(key) ? summary : everything(), key);
    }

    /** Returns the job's status. A job with no summary counts as running, though it may have been killed. */
    public Status status() {
        if (summary.keys().isEmpty()) {
            return Status.RUNNING;
        }
        String word = text(summary, "status");
        return word.matches("pass|fail|dead")
                ? Status.of(word)
                : summary.flag("success").orElse(false) ? Status.PASS : Status.FAIL;
    }

    /** Returns the job's log, or empty if it has none yet. */
    public Optional<LogFile> log() {
        return LogFile.find(directory.resolve(JobArchive.LOG));
    }

    public StoredJob result(String run) {
        Optional<Duration> duration = Optional.of(text(summary, "duration"))
                .filter(text -> text.matches("[0-9]{1,9}(\\.[0-9]+)?"))
                .map(Durations::parse);
        Instant last = Instant.ofEpochMilli((status().isFinal() ? directory.resolve(JobArchive.SUMMARY) : directory)
                .toFile()
                .lastModified());
        Map<StoredJob.Phase, Instant> phases =
                new EnumMap<>(Map.of(StoredJob.Phase.RUNNING, last.minus(duration.orElse(Duration.ZERO))));
        if (status().isFinal()) {
            phases.put(StoredJob.Phase.CLOSED, last);
        }
        List<String> earlier = summary.get("earlier_failure_reasons").stream()
                .flatMap(reasons -> reasons.asOneOrMore().stream())
                .map(reason -> text(reason).replace('\n', ' '))
                .toList();
        // A job that is being unwound, or whose process was killed then, has a failure but no summary.
        Verdict verdict = SavedVerdicts.firstFailure(directory)
                .filter(any -> !status().isFinal())
                .map(SavedVerdict::verdict)
                .orElse(null);
        return new StoredJob(
                run,
                id,
                text("description"),
                verdict != null ? verdict.status() : status(),
                verdict != null ? verdict.reason() : status() == Status.PASS ? "" : text(summary, "failure_reason"),
                verdict != null ? verdict.output() : text(summary, JobArchive.FAILURE_OUTPUT),
                phases,
                duration,
                earlier.size() + 1,
                earlier,
                new EvidenceFiles(directory).findings());
    }

    private Mapping read(String name) {
        try {
            return YamlReader.readMapping(directory.resolve(name));
        } catch (InputException e) {
            return Mapping.EMPTY;
        }
    }

    private static String text(Mapping file, String key) {
        return file.get(key).map(ArchivedJob::text).orElse("");
    }

    /** Teuthology's ansible task gives a mapping as its reason. */
    private static String text(Value value) {
        return Redactor.URLS.text(value instanceof Scalar scalar ? scalar.text() : CanonicalJson.of(value));
    }
}

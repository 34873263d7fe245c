package io.loligo.runner.archive;

import io.loligo.facets.InputException;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Origin;
import io.loligo.facets.yaml.YamlReader;
import io.loligo.facets.yaml.YamlWriter;
import io.loligo.runner.AttemptId;
import io.loligo.runner.SavedVerdict;
import io.loligo.runner.Status;
import io.loligo.runner.Verdict;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads and repairs the verdicts in the archive's files. */
public final class SavedVerdicts implements JobDirectories {
    public static final String FIRST_FAILURE = "first_failure.yaml";

    static final String SEEN_AT = "seen_at_millis";
    static final String RUN_ID = "run_id";
    static final String ATTEMPT = "attempt";

    /** Returns the verdict as keys of {@code summary.yaml}. As in teuthology, a pass has no {@code status} key. */
    static Map<String, Object> keysOf(Verdict verdict) {
        Map<String, Object> keys = new TreeMap<>(Map.of("success", verdict instanceof Verdict.Passed));
        if (!(verdict instanceof Verdict.Passed)) {
            keys.put("status", verdict.status().word());
            keys.put("failure_reason", verdict.reason());
        }
        if (!verdict.output().isEmpty()) {
            keys.put(JobArchive.FAILURE_OUTPUT, verdict.output());
        }
        return keys;
    }

    /**
     * The attempt whose files the directory holds. Version 0.1.0 wrote neither the run's id nor the attempt's number.
     */
    static Optional<AttemptId> ownerOf(Path directory) {
        return read(
                directory.resolve("info.yaml"),
                info -> new AttemptId(
                        info.text("name").orElse(""),
                        info.text(RUN_ID).orElse(""),
                        info.text("job_id")
                                .filter(id -> id.matches("[0-9]{1,9}"))
                                .map(Integer::valueOf)
                                .orElse(0),
                        info.count(ATTEMPT).orElse(1)));
    }

    private static boolean isSameJob(AttemptId one, AttemptId other) {
        return one.run().equals(other.run()) && one.runId().equals(other.runId()) && one.job() == other.job();
    }

    private static boolean isCurrent(AttemptId owner, AttemptId attempt) {
        return isSameJob(owner, attempt) && owner.number() >= attempt.number();
    }

    @Override
    public Optional<SavedVerdict> find(AttemptId attempt, Path directory) {
        Predicate<Path> belongsToAttempt = files ->
                ownerOf(files).filter(owner -> isCurrent(owner, attempt)).isPresent();
        Optional<SavedVerdict> summary =
                Optional.of(directory).filter(belongsToAttempt).flatMap(SavedVerdicts::summary);
        // A later attempt may have moved this attempt's files aside.
        Stream<Path> setAside = IntStream.iterate(1, number -> number + 1)
                .mapToObj(number -> directory.resolve(JobArchive.EARLIER + number))
                .takeWhile(Files::isDirectory);
        return Stream.concat(setAside, Stream.of(directory))
                .filter(belongsToAttempt)
                .flatMap(files -> firstFailure(files).stream())
                .findFirst()
                .map(first -> new SavedVerdict(
                        summary.map(SavedVerdict::verdict)
                                .filter(last -> last.elaborates(first.verdict()))
                                .orElse(first.verdict()),
                        first.seenAt(),
                        summary.map(SavedVerdict::duration).orElse(Duration.ZERO)))
                .or(() -> summary)
                .map(saved -> summary.filter(last -> last.verdict().equals(saved.verdict())
                                        || last.verdict().elaborates(saved.verdict()))
                                .isPresent()
                        ? new SavedVerdict(
                                saved.verdict(), saved.seenAt(), saved.duration(), new EvidenceFiles(directory).read())
                        : saved);
    }

    public static Optional<SavedVerdict> firstFailure(Path directory) {
        return read(
                directory.resolve(FIRST_FAILURE),
                keys -> new SavedVerdict(
                        verdict(keys, Verdict.Cause.OTHER),
                        Instant.ofEpochMilli(keys.text(SEEN_AT)
                                .filter(time -> time.matches("[0-9]{1,18}"))
                                .map(Long::valueOf)
                                .orElse(0L)),
                        Duration.ZERO));
    }

    /**
     * Reads {@code summary.yaml}. A dead job counts as stopped, so it may run again unless a first failure was saved.
     */
    private static Optional<SavedVerdict> summary(Path directory) {
        Path file = directory.resolve(JobArchive.SUMMARY);
        return read(
                file,
                keys -> new SavedVerdict(
                        verdict(keys, Verdict.Cause.STOPPED),
                        Instant.ofEpochMilli(file.toFile().lastModified()),
                        keys.duration("duration").orElse(Duration.ZERO)));
    }

    private static Verdict verdict(Mapping keys, Verdict.Cause causeIfDead) {
        String word = keys.text("status").orElse(keys.flag("success").orElse(false) ? "pass" : "");
        if (!word.matches("pass|fail|dead")) {
            throw new InputException("It holds no verdict.");
        }
        return Verdict.of(
                Status.of(word),
                keys.text("failure_reason").orElse(""),
                keys.text(JobArchive.FAILURE_OUTPUT).orElse(""),
                causeIfDead);
    }

    /** Reads a YAML file. Returns empty if the file is missing or damaged. */
    private static <T> Optional<T> read(Path file, Function<Mapping, T> reader) {
        try {
            return Files.exists(file) ? Optional.of(reader.apply(YamlReader.readMapping(file))) : Optional.empty();
        } catch (InputException e) {
            return Optional.empty();
        }
    }

    @Override
    public void writeUnstarted(AttemptId attempt, Path directory, Mapping config, Verdict verdict) {
        try (JobArchive archive = new JobArchive(directory, config, attempt)) {
            archive.log().error("run_tasks", verdict.reason());
            archive.saveSummary(verdict, Duration.ZERO);
            archive.log().info("run", verdict.status().name());
        }
    }

    @Override
    public void complete(
            AttemptId attempt, Path directory, Supplier<Mapping> config, Verdict verdict, Duration duration) {
        Optional<AttemptId> owner = ownerOf(directory);
        if (owner.filter(found -> !isSameJob(found, attempt)).isPresent()) {
            return;
        }
        if (owner.filter(found -> isCurrent(found, attempt) || attempt.runId().isEmpty())
                .isEmpty()) {
            writeUnstarted(attempt, directory, config.get(), verdict);
        } else if (summary(directory)
                .filter(saved -> saved.verdict().status() == verdict.status())
                .isEmpty()) {
            Path file = directory.resolve(JobArchive.SUMMARY);
            Mapping kept = read(file, keys -> keys)
                    .orElseGet(() -> Mapping.EMPTY
                            .with(
                                    "description",
                                    config.get().text("description").orElse(""))
                            .with("duration", duration.toMillis() / 1000.0));
            AtomicFile.write(
                    file,
                    YamlWriter.write(
                            kept.without(List.of("success", "status", "failure_reason", JobArchive.FAILURE_OUTPUT))
                                    .merge(Mapping.of(keysOf(verdict), Origin.BUILT_IN))));
        }
    }

    @Override
    public void writeJobCount(Path runDirectory, int jobs) {
        new RunManifest(runDirectory).setJobCount(jobs);
    }
}

package io.loligo.runner.schedule;

import io.loligo.facets.yaml.Mapping;
import io.loligo.provisioner.UnavailableException;
import io.loligo.runner.AttemptId;
import io.loligo.runner.SavedVerdict;
import io.loligo.runner.Verdict;
import io.loligo.runner.archive.JobDirectories;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** One host's archive, in memory. {@link JobDirectoriesTest} holds it to the real one. */
final class MemoryArchive implements JobDirectories {
    private final Map<Path, Deque<Files>> directories = new HashMap<>();
    private final BooleanSupplier isFull;

    /** Those of one attempt. */
    static final class Files {
        private final AttemptId owner;
        private Optional<SavedVerdict> firstFailure = Optional.empty();
        private Optional<Verdict> summary = Optional.empty();

        private Files(AttemptId owner) {
            this.owner = owner;
        }
    }

    MemoryArchive(BooleanSupplier isFull) {
        this.isFull = isFull;
    }

    Files begin(AttemptId attempt, Path directory) {
        requireRoom();
        Files files = new Files(attempt);
        directories.computeIfAbsent(directory, any -> new ArrayDeque<>()).addLast(files);
        return files;
    }

    /** Returns false if a later attempt has taken the directory over. */
    boolean saveFirstFailure(Files files, Path directory, Verdict failure, Instant seenAt) {
        requireRoom();
        if (isLatest(files, directory)) {
            files.firstFailure = Optional.of(new SavedVerdict(failure, seenAt, Duration.ZERO));
        }
        return files.firstFailure.isPresent();
    }

    void saveSummary(Files files, Path directory, Verdict verdict) {
        requireRoom();
        if (isLatest(files, directory)) {
            files.summary = Optional.of(verdict);
        }
    }

    Optional<Verdict> summary(Path directory) {
        return latest(directory).flatMap(files -> files.summary);
    }

    private boolean isLatest(Files files, Path directory) {
        return latest(directory).orElseThrow().owner.number() <= files.owner.number();
    }

    private Optional<Files> latest(Path directory) {
        return Optional.ofNullable(directories.get(directory)).map(Deque::getLast);
    }

    private static boolean isOf(AttemptId attempt, Files files) {
        return files.owner.runId().equals(attempt.runId()) && files.owner.number() >= attempt.number();
    }

    private void requireRoom() {
        if (isFull.getAsBoolean()) {
            throw new UnavailableException("No space left on device");
        }
    }

    @Override
    public Optional<SavedVerdict> find(AttemptId attempt, Path directory) {
        return directories.getOrDefault(directory, new ArrayDeque<>()).stream()
                .filter(files -> isOf(attempt, files))
                .flatMap(files -> files.firstFailure.stream())
                .findFirst()
                .or(() -> latest(directory)
                        .filter(files -> isOf(attempt, files))
                        .flatMap(files -> files.summary)
                        .map(verdict -> new SavedVerdict(
                                Verdict.of(verdict.status(), verdict.reason(), verdict.output(), Verdict.Cause.STOPPED),
                                Instant.EPOCH,
                                Duration.ZERO)));
    }

    @Override
    public void writeUnstarted(AttemptId attempt, Path directory, Mapping config, Verdict verdict) {
        begin(attempt, directory).summary = Optional.of(verdict);
    }

    @Override
    public void complete(
            AttemptId attempt, Path directory, Supplier<Mapping> config, Verdict verdict, Duration duration) {
        requireRoom();
        Optional<Files> latest = latest(directory);
        if (latest.isEmpty() || latest.get().owner.runId().equals(attempt.runId())) {
            latest.filter(files -> isOf(attempt, files)).orElseGet(() -> begin(attempt, directory)).summary =
                    Optional.of(verdict);
        }
    }

    @Override
    public void writeJobCount(Path runDirectory, int jobs) {}
}

package io.loligo.runner.schedule;

import static org.assertj.core.api.Assertions.assertThat;

import io.loligo.facets.yaml.Mapping;
import io.loligo.runner.AttemptId;
import io.loligo.runner.SavedVerdict;
import io.loligo.runner.Verdict;
import io.loligo.runner.archive.JobArchive;
import io.loligo.runner.archive.JobDirectories;
import io.loligo.runner.archive.SavedVerdicts;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What the real archive and the simulation's must both do. */
class JobDirectoriesTest {
    private static final Verdict FAILED = new Verdict.Failed("status 42", "why");
    private static final Instant SEEN = Instant.ofEpochMilli(1234);

    @TempDir
    Path directory;

    /** {@code writer} does what a job does: it begins an attempt, and saves a first failure if it is given one. */
    record Archive(JobDirectories directories, BiFunction<AttemptId, Path, BiConsumer<Verdict, Boolean>> writer) {}

    static Stream<Archive> archives() {
        MemoryArchive memory = new MemoryArchive(() -> false);
        return Stream.of(
                new Archive(new SavedVerdicts(), (attempt, place) -> {
                    JobArchive files = new JobArchive(place, config(attempt), attempt);
                    files.close();
                    return (verdict, isFinal) -> {
                        if (isFinal) {
                            files.saveSummary(verdict, Duration.ZERO);
                        } else {
                            files.saveFirstFailure(verdict, SEEN);
                        }
                    };
                }),
                new Archive(memory, (attempt, place) -> {
                    MemoryArchive.Files files = memory.begin(attempt, place);
                    return (verdict, isFinal) -> {
                        if (isFinal) {
                            memory.saveSummary(files, place, verdict);
                        } else {
                            memory.saveFirstFailure(files, place, verdict, SEEN);
                        }
                    };
                }));
    }

    private static AttemptId attempt(String runId, int number) {
        return new AttemptId("run", runId, 1, number);
    }

    private static Mapping config(AttemptId attempt) {
        return Attempt.placed(Mapping.EMPTY, attempt, "a job", "ann", Path.of(""));
    }

    private Optional<Verdict> found(Archive archive, AttemptId attempt) {
        return archive.directories.find(attempt, directory).map(SavedVerdict::verdict);
    }

    @ParameterizedTest
    @MethodSource("archives")
    void aFailureIsFoundEvenAfterALaterAttemptHasPassed(Archive archive) {
        archive.writer.apply(attempt("own", 1), directory).accept(FAILED, false);
        archive.writer.apply(attempt("own", 2), directory).accept(new Verdict.Passed(), true);

        assertThat(archive.directories.find(attempt("own", 1), directory))
                .contains(new SavedVerdict(FAILED, SEEN, Duration.ZERO));
        assertThat(found(archive, attempt("own", 2))).contains(new Verdict.Passed());
        assertThat(found(archive, attempt("own", 3))).isEmpty();
    }

    @ParameterizedTest
    @MethodSource("archives")
    void anotherRunsResultsAreNeitherTakenNorChanged(Archive archive) {
        archive.writer.apply(attempt("other", 1), directory).accept(new Verdict.Passed(), true);

        archive.directories.complete(
                attempt("own", 1), directory, () -> config(attempt("own", 1)), FAILED, Duration.ZERO);

        assertThat(found(archive, attempt("own", 1))).isEmpty();
        assertThat(found(archive, attempt("other", 1))).contains(new Verdict.Passed());
    }

    @ParameterizedTest
    @MethodSource("archives")
    void anAttemptThatWakesUpLateWritesNothing(Archive archive) {
        BiConsumer<Verdict, Boolean> paused = archive.writer.apply(attempt("own", 1), directory);
        archive.writer.apply(attempt("own", 2), directory).accept(FAILED, true);

        paused.accept(new Verdict.Passed(), true);

        assertThat(found(archive, attempt("own", 2))).contains(FAILED);
    }

    @ParameterizedTest
    @MethodSource("archives")
    void theStoresVerdictReplacesAWrongOrMissingSummary(Archive archive) {
        archive.writer.apply(attempt("own", 1), directory).accept(new Verdict.Passed(), true);

        for (int number : List.of(1, 2)) {
            archive.directories.complete(
                    attempt("own", number), directory, () -> config(attempt("own", number)), FAILED, Duration.ZERO);
            assertThat(found(archive, attempt("own", number))).contains(FAILED);
        }
    }
}

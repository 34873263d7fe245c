package io.loligo.runner.results;

import static org.assertj.core.api.Assertions.assertThat;

import io.loligo.facets.Environment;
import io.loligo.runner.Status;
import io.loligo.runner.app.CollectedOutput;
import io.loligo.runner.app.Rerun;
import io.loligo.runner.app.Workspace;
import io.loligo.runner.archive.RunArchive;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredJob;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** On an archive as teuthology writes it. */
class ArchivesTest {
    private static final String RUN = "ann-2026-01-05_10:00:00-rbd-main-distro-default-smithi";

    @TempDir
    Path archive;

    private Path write(String path, String text) throws IOException {
        Files.createDirectories(archive.resolve(path).getParent());
        return Files.writeString(archive.resolve(path), text);
    }

    @BeforeEach
    void writeRun() throws IOException {
        write(
                RUN + "/7000001/orig.config.yaml",
                "{suite: rbd, branch: main, seed: 7, job_id: '7000001', tasks: [nop: ]}");
        write(
                RUN + "/7000001/summary.yaml",
                "{success: false, description: rbd/a, owner: ann, duration: 340.7, failure_reason: {smithi1: {msg: no}}}");
        write(RUN + "/7000002/summary.yaml", "{success: true, description: rbd/b}");
        write(RUN + "/7000003/summary.yaml", "");
        write(RUN + "/7000004/info.yaml", "description: rbd/d");
        write(RUN + "/7000001/teuthology.log", "a line\n");
        write(
                RUN + "/7000001/remote/n/a.info",
                "TN:\nSF:a.c\nFN:1,main\nFNDA:1,main\nBRDA:2,0,0,-\nBRDA:2,0,1,-\nDA:1,1\nDA:2,0\nend_of_record\n");
        write(RUN + "/7000002/remote/n/a.lcov", "SF:a.c\nBRDA:2,0,0,3\nDA:1,4,sum\nDA:3,1\nend_of_record\n");
        write(RUN + "/7000002/remote/n/manual.info", "This is no trace.\n");
    }

    @Test
    void itIsReadTriagedImportedAndRerun() throws Exception {
        write(
                RUN.replace("-05_", "-04_") + "/1/summary.yaml",
                "{success: false, description: rbd/a, failure_reason: {smithi1: {msg: no}}}");
        try (Store store = new Store(archive.resolve("store.db"))) {
            Results results = Results.find(archive.resolve(RUN).toString(), store);
            assertThat(results.jobs())
                    .map(StoredJob::status)
                    .containsExactly(Status.FAIL, Status.PASS, Status.DEAD, Status.RUNNING);
            assertThat(results.groups())
                    .map(FailureGroup::label)
                    .containsExactly(FailureGroup.Label.NEW, FailureGroup.Label.KNOWN);

            ArchivedRun.read(archive.resolve(RUN)).importInto(store);
            ArchivedRun.read(archive.resolve(RUN)).importInto(store);

            assertThat(store.runs().find("rbd").tally()).isEqualTo("1 pass, 1 fail, 2 dead");
            assertThat(Rerun.find(
                                    new Workspace(
                                            new Environment(Map.of(
                                                    "HOME", archive.toString(), "LOLIGO_HOME", archive.toString())),
                                            new CollectedOutput()),
                                    new Rerun.Request("rbd", Set.of(Status.FAIL), Set.of()),
                                    Optional.of("bob"))
                            .orElseThrow()
                            .jobs())
                    .singleElement()
                    .satisfies(job -> assertThat(job.config().toString())
                            .contains("\"seed\":7", "\"name\":\"bob-")
                            .doesNotContain("job_id"));
        }
    }

    @Test
    void tracesAreSummed() {
        assertThat(Coverage.merge(ArchivedRun.read(archive.resolve(RUN)), archive.resolve("out"))
                        .get("total"))
                .hasToString("{lines=66.7% (2 of 3), functions=100.0% (1 of 1), branches=50.0% (1 of 2)}");
        assertThat(archive.resolve("out/total.lcov"))
                .content()
                .contains("BRDA:2,0,0,3\nBRDA:2,0,1,-\n", "DA:1,5\nDA:2,0\nDA:3,1\nLF:3\nLH:2\n");
    }

    @Test
    void pruningGoesByAgeAndVerdictAndSparesWhatIsProtected() throws Exception {
        write(RUN + "/7000005/summary.yaml", "success: true");
        write(RUN + "/7000005/.preserve", "");
        Path outside = write("elsewhere/deep/file", "");
        Files.createSymbolicLink(archive.resolve(RUN + "/7000001/data"), outside.getParent());
        FileTime old = FileTime.from(Instant.now().minus(Duration.ofDays(61)));
        for (Path job : ArchivedRun.children(archive.resolve(RUN))) {
            Files.setLastModifiedTime(job, old);
        }
        List<Path> before = RunArchive.files(archive);

        new Pruning(14, -1, 60, 30, true).run(archive, line -> {});
        assertThat(RunArchive.files(archive)).isEqualTo(before);
        assertThat(new Pruning(14, -1, 60, 30, false).run(archive, line -> {})).isEmpty();

        assertThat(RunArchive.files(archive.resolve(RUN)))
                .map(Path::toString)
                .containsExactly(
                        "7000001/orig.config.yaml",
                        "7000001/summary.yaml",
                        "7000001/teuthology.log.gz",
                        "7000003/summary.yaml",
                        "7000004/info.yaml",
                        "7000005/.preserve",
                        "7000005/summary.yaml");
        assertThat(outside).exists();
        assertThat(Files.getLastModifiedTime(archive.resolve(RUN + "/7000001")).toMillis())
                .isEqualTo(old.toMillis());
    }
}

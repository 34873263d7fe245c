package io.loligo.runner.job;

import static org.assertj.core.api.Assertions.assertThat;

import io.loligo.runner.Status;
import io.loligo.runner.Workbench;
import io.loligo.runner.archive.SavedVerdicts;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.task.SimpleTask;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A failure that only a report shows is seen before a clean-up or the next repetition can hide it. */
class ReportCheckTest {
    @RegisterExtension
    final Workbench bench = new Workbench();

    /** The program's second call writes the given test line, and every other call a passing one. */
    @BeforeEach
    void writeProgram() throws Exception {
        bench.program("test", """
                #!/bin/sh
                echo ran >>NOTES
                count=$(wc -l <NOTES)
                line='ok 1 - t'
                [ "$count" != 2 ] || line=$1
                printf '1..1\\n%s\\n' "$line" >"$TESTDIR/archive/-r é${2:+$count}.tap"
                """);
    }

    private StoredJob run(String tasks) throws Exception {
        bench.run("{roles: [[a.0]], reports: '*.tap', tasks: [" + tasks + "]}");
        return bench.job(1);
    }

    @Test
    void aFailedCaseIsSavedBeforeTheCleanUp() throws Exception {
        List<String> saved = new ArrayList<>();
        bench.tasks.add(new SimpleTask(
                "watching",
                "",
                (config, plan) -> context -> context.onUnwind(() -> SavedVerdicts.firstFailure(context.archive())
                        .ifPresent(first -> saved.add(first.verdict().reason())))));

        StoredJob job = run("watching: , exec: {a.0: [HERE/test, HERE/test 'not ok 1 - t']}");

        assertThat(saved).containsExactly("1 test case failed: t");
        assertThat(job.detail()).isEqualTo("1 test case failed: t");
        assertThat(bench.store.jobs().cases(job).all()).hasSize(1);
    }

    @Test
    void theReasonNamesTheFailedCasesOnceWhateverTheOrderOfTheReports() throws Exception {
        bench.run("""
                roles: [[a.0]]
                reports: [z.tap, a.tap]
                tasks:
                - exec:
                    a.0:
                    - printf '1..1\\nnot ok 1 - write\\n' >$TESTDIR/archive/z.tap
                    - printf '1..1\\nnot ok 1 - read\\n' >$TESTDIR/archive/a.tap
                """);

        assertThat(bench.job(1).detail()).isEqualTo("2 test cases failed: read, write");
    }

    @Test
    void aCleanUpMayCompleteAReport() throws Exception {
        StoredJob job = run("full_sequential_finally: [exec: {a.0: ['echo ok >>$TESTDIR/archive/r.tap']}],"
                + " exec: {a.0: ['echo 1..1 >$TESTDIR/archive/r.tap']}");

        assertThat(job.status()).isEqualTo(Status.PASS);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            tasks: [exec: {a.0: [HERE/test 'not ok 1 - t']}]          | 1 test case failed: t
            tasks: [exec: {a.0: [HERE/test 'not ok 1 - t' numbered]}] | 1 test case failed: t
            tasks: [exec: {a.0: [HERE/test '']}]                      | is cut short
            command: HERE/test 'not ok 1 - t'                         | 1 test case failed: t
            """)
    void aSoakStopsAtTheRepetitionWhoseReportFails(String work, String reason) throws Exception {
        StoredJob job = run("soak: {repetitions: 3, " + work + "}");

        assertThat(job.status()).isEqualTo(Status.FAIL);
        assertThat(job.detail()).containsOnlyOnce(reason);
        assertThat(bench.notes()).hasSize(2);
        assertThat(bench.log()).contains("1 failed: a failure rate of 50%");
    }

    @Test
    void aSoakGoesOnWhileItsReportsPass() throws Exception {
        assertThat(run("soak: {repetitions: 3, tasks: [exec: {a.0: [HERE/test ok]}]}")
                        .status())
                .isEqualTo(Status.PASS);
        assertThat(bench.log()).contains("3 repetitions. None failed");
    }

    @Test
    void aSoakCountsARepetitionThatFailsInTheBackground() throws Exception {
        run("soak: {tasks: [daemon: {a.0: exit 3}, sleep: {duration: 60}]}");

        assertThat(bench.log()).contains("1 repetition. 1 failed");
    }
}

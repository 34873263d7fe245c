package io.loligo.runner.job;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.loligo.runner.Noting;
import io.loligo.runner.Status;
import io.loligo.runner.Workbench;
import io.loligo.runner.archive.RunArchive;
import io.loligo.runner.store.StoredJob;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class SurroundingsTest {
    @RegisterExtension
    final Workbench bench = new Workbench();

    private List<String> fetched(int job) throws IOException {
        return RunArchive.files(bench.archive().resolveSibling("" + job)).stream()
                .filter(file -> file.startsWith("remote"))
                .map(file -> file.getFileName().toString())
                .toList();
    }

    @Test
    void filesAreFetchedOnErrorAndLargeOnesCompressed() throws Exception {
        String job = """
            roles: [[a.0]]
            archive-on-error: true
            log-compress-min-size: 1KiB
            tasks: [exec: {a.0: ['cd $TESTDIR/archive; head -c 1023 /dev/zero >small; head -c 1024 /dev/zero >large', '%s']}]
            """;

        bench.run(job.formatted("true"), job.formatted("touch $TESTDIR/leftover"));

        assertThat(fetched(1)).isEmpty();
        assertThat(bench.job(2).detail()).startsWith("The job left leftover in");
        assertThat(fetched(2)).containsExactly("large.gz", "small");
    }

    @Test
    void theSleepComesAfterAFailureAndBeforeTheCleanUp() throws Exception {
        bench.tasks.add(new Noting(bench));

        bench.runOnTwoNodes("sleep_before_teardown: 0.01\ntasks: [note: a, exec: {a.0: ['false']}]");

        assertThat(bench.log()).containsSubsequence("Command failed", "Sleeping for", "Unwinding task note");
    }

    @Test
    void aMachineIsPreparedUnlessItIsMarkedAndAFailureThereIsTheLabs() throws Exception {
        bench.localCloud = false;
        bench.site =
                "prepare: [exec: {all: ['echo prepared >>%1$s; [ $(wc -l <%1$s) = 1 ]']}]".formatted(bench.notesFile());
        String job = "{roles: [[a.0, a.1]], tasks: [exec: {a.0: [test -e .loligo-ready]}]}";

        bench.run(job, job);

        assertThat(bench.job(1).status()).isEqualTo(Status.PASS);
        assertThat(bench.job(2).status()).isEqualTo(Status.DEAD);
        assertThat(bench.job(2).detail()).startsWith("The site's 'prepare' failed");
    }

    @Test
    void binaryOutputReachesTheLogByteForByte() throws Exception {
        StoredJob job = bench.runOnTwoNodes(
                "tasks: [exec: {a.0: ['printf \"caf\\351 \\0\\377\\n\"; printf \"no end\"; exit 1']}]");

        assertThat(new String(Files.readAllBytes(bench.archive().resolve("teuthology.log")), ISO_8859_1))
                .contains("stdout:caf\u00e9 \0\u00ff\n", "stdout:no end\n");
        assertThat(job.output()).isEqualTo("caf\uFFFD \uFFFD\uFFFD\nno end");
    }

    @Test
    void theKernelScanExcusesWhatTheJobAdds() {
        String suspects =
                "[1.0] INFO: task fio:12 blocked for more than 120 seconds.\n[2.0] BUG: planted\n[3.0] BUG: real\n";

        assertThat(KernelLog.firstFault(suspects, List.of())).contains("[2.0] BUG: planted");
        assertThat(KernelLog.firstFault(suspects, List.of(Pattern.compile("pl.nted"))))
                .contains("[3.0] BUG: real");
    }
}

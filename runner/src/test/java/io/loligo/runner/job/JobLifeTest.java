package io.loligo.runner.job;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.loligo.facets.yaml.YamlReader;
import io.loligo.provisioner.openstack.api.Resource;
import io.loligo.runner.Noting;
import io.loligo.runner.Status;
import io.loligo.runner.Workbench;
import io.loligo.runner.app.Outcome;
import io.loligo.runner.archive.RunArchive;
import io.loligo.runner.machines.Keep;
import io.loligo.runner.store.StoredJob;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JobLifeTest {
    @RegisterExtension
    final Workbench bench = new Workbench();

    @BeforeEach
    void addTask() {
        bench.tasks.add(new Noting(bench));
    }

    @Test
    void aJobThatPassesLeavesTeuthologysArchiveAndNoMachine() throws Exception {
        StoredJob job = bench.runOnTwoNodes("""
        tasks:
        - print: hello there
        - exec: {b.0: ['mkdir $TESTDIR/archive/d; echo kept >$TESTDIR/archive/d/file; ln -s /etc/passwd $TESTDIR/archive/link']}
        """);

        assertThat(job.status()).isEqualTo(Status.PASS);
        String node = bench.store.machines().of(job.run(), 1).get(1).name();
        assertThat(RunArchive.files(bench.archive()))
                .map(Path::toString)
                .contains(
                        "config.yaml",
                        "info.yaml",
                        "orig.config.yaml",
                        "owner",
                        "pid",
                        "summary.yaml",
                        "teuthology.log");
        assertThat(bench.archive().resolve("remote/" + node + "/d/file")).hasContent("kept");
        assertThat(bench.archive().resolve("remote/" + node + "/link")).doesNotExist();
        assertThat(YamlReader.readMapping(bench.archive().resolve("summary.yaml"))
                        .flag("success"))
                .contains(true);
        assertThat(bench.log()).contains("teuthology.task.print:hello there").endsWith("teuthology.run:pass\n");
        assertThat(bench.cloud.isEmpty()).isTrue();
    }

    @Test
    void theStackUnwindsInReverseAndAFailingCleanUpHidesNothing() throws Exception {
        StoredJob job = bench.runOnTwoNodes("""
        tasks:
        - note: a
        - sequential: [{note: b}, {note: c}]
        - note: bad
        - exec: {a.0: ['echo why >&2; exit 3', 'echo unreached >>NOTES']}
        - note: unreached
        """);

        assertThat(bench.notes()).containsExactly("+a", "+b", "+c", "-c", "-b", "+bad", "-bad", "-a");
        assertThat(job.status()).isEqualTo(Status.FAIL);
        assertThat(job.detail()).matches("Command failed on \\S+ with status 3: 'echo why >&2; exit 3'");
        assertThat(job.output()).isEqualTo("why");
        assertThat(bench.log()).contains("cannot undo bad");
    }

    @Test
    void aFailingCleanUpFailsAJobThatHadPassed() throws Exception {
        assertThat(bench.runOnTwoNodes("tasks: [note: bad]"))
                .extracting(StoredJob::status, StoredJob::detail)
                .containsExactly(Status.FAIL, "cannot undo bad");
    }

    @Test
    void aFailingBranchEndsTheOthersProcessesBeforeTheUnwinding() throws Exception {
        StoredJob job = bench.runOnTwoNodes("""
        tasks:
        - note: outer
        - parallel:
          - exec: {a.0: ['trap "echo ended >>NOTES; exit" TERM; echo started >>NOTES; sleep 600 & wait']}
          - exec: {b.0: ['until grep -q started NOTES; do sleep 0.05; done; exit 4']}
        """);

        assertThat(job.detail()).contains("status 4");
        assertThat(bench.notes()).containsExactly("+outer", "started", "ended", "-outer");
    }

    @Test
    void anInterruptUnwindsTheRunningJobAndStartsNoOther() throws Exception {
        bench.keep = Keep.LAST;
        String job = "{roles: [[a.0]], tasks: [note: a, exec: {a.0: ['echo started >>NOTES; sleep 600']}]}";
        FutureTask<Outcome> running = new FutureTask<>(() -> bench.run(job, job));
        Thread thread = new Thread(running);
        thread.start();
        await().atMost(Duration.ofMinutes(1)).until(() -> bench.notes().contains("started"));

        thread.interrupt();

        assertThat(running.get()).isEqualTo(Outcome.INTERRUPTED);
        assertThat(bench.notes()).containsExactly("+a", "started", "-a");
        assertThat(bench.archive().resolve("summary.yaml"))
                .content()
                .contains("status: dead", "failure_reason: interrupted");
        assertThat(bench.job(2).detail()).isEqualTo("interrupted before it started");
        assertThat(bench.cloud.isEmpty()).isTrue();
    }

    @Test
    void aJobThatOutlastsTheSitesLimitIsDead() throws Exception {
        bench.site = "max_job_time: 0.5";
        assertThat(bench.runOnTwoNodes("tasks: [sleep: {duration: 600}]"))
                .extracting(StoredJob::status, StoredJob::detail)
                .containsExactly(Status.DEAD, "hit max job timeout");
    }

    @ParameterizedTest
    @CsvSource({"LAST, 2 3", "FAILED, 2", "ALL, 1 2 3", "NONE, ''"})
    void keepSaysWhoseMachinesStay(Keep keep, String kept) throws Exception {
        bench.keep = keep;
        String passes = "{roles: [[a.0]], tasks: [nop: ]}";
        bench.run(passes, "{roles: [[a.0]], tasks: [exec: {a.0: [false]}]}", passes);

        assertThat(bench.store.machines().up().stream()
                        .map(machine -> "" + machine.job())
                        .collect(joining(" ")))
                .isEqualTo(kept);
        List<Resource> found = new ArrayList<>();
        bench.enter().tearDown(any -> true, found::add);
        assertThat(found.stream()
                        .filter(resource -> resource.kind().equals("server"))
                        .map(server -> server.marks().orElseThrow().job())
                        .sorted()
                        .collect(joining(" ")))
                .isEqualTo(kept);
    }

    @Test
    void simultaneousJobsOverlap() throws Exception {
        bench.simultaneousJobs = 2;
        String meets =
                "{roles: [[a.0]], tasks: [exec: {a.0: ['echo here >>NOTES; until [ $(wc -l <NOTES) = 2 ]; do sleep 0.05; done']}]}";
        assertThat(bench.run(meets, meets)).isEqualTo(Outcome.PASSED);
    }
}

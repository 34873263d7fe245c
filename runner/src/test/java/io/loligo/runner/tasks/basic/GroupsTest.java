package io.loligo.runner.tasks.basic;

import static org.assertj.core.api.Assertions.assertThat;

import io.loligo.facets.yaml.YamlReader;
import io.loligo.runner.Noting;
import io.loligo.runner.Status;
import io.loligo.runner.Workbench;
import io.loligo.runner.store.StoredJob;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GroupsTest {
    @RegisterExtension
    final Workbench bench = new Workbench();

    @BeforeEach
    void addTask() {
        bench.tasks.add(new Noting(bench));
    }

    @Test
    void eachGroupCleansUpAtItsOwnTime() throws Exception {
        StoredJob job = bench.runOnTwoNodes("""
            tasks:
            - full_sequential_finally: [note: last, note: very-last]
            - loop: {count: 2, body: [pair]}
            - full-sequential: [note: c, note: d]
            - exec: {a.0: ['false']}
            pair: [note: a, note: b]
            """);

        assertThat(job.status()).isEqualTo(Status.FAIL);
        assertThat(String.join(" ", bench.notes()))
                .isEqualTo("+a +b -b -a +a +b -b -a +c -c +d -d +last -last +very-last -very-last");
    }

    @Test
    void aTimerAddsToTheSummaryEachTime() throws Exception {
        bench.run("tasks: [loop: {count: 2, body: [timer: nap, sleep: {duration: 0.02}]}]");

        assertThat(YamlReader.readMapping(bench.archive().resolve("summary.yaml"))
                        .mapping("timer")
                        .list("nap"))
                .hasSize(2)
                .allSatisfy(time -> assertThat(time.asList("it").get(1).asText("it"))
                        .matches("00:\\d\\d:\\d\\d\\.\\d{6}")
                        .isGreaterThanOrEqualTo("00:00:00.020000"));
        assertThat(bench.archive().resolve("timing.yaml"))
                .content()
                .containsSubsequence("elapsed", "loop enter", "timer enter", "sleep exit", "timer exit", "loop exit");
    }

    @ParameterizedTest
    @ValueSource(strings = {"{exec: {a.0: [COMMAND]}, timeout: 2s}", "{pexec: {a.0: [COMMAND], timeout: 2}}"})
    void aTimeoutEndsTheCommandBeforeTheUnwinding(String task) throws Exception {
        StoredJob job = bench.runOnTwoNodes("tasks: [note: a, "
                + task.replace("COMMAND", "'trap \"echo ended >>NOTES; exit\" TERM; sleep 600 & wait'") + "]");

        assertThat(job.status()).isEqualTo(Status.FAIL);
        assertThat(job.detail()).matches("Task p?exec timed out after 2s");
        assertThat(bench.notes()).containsExactly("+a", "ended", "-a");
    }

    @Test
    void aBarrierHoldsUntilAllHaveReachedIt() throws Exception {
        StoredJob job = bench.runOnTwoNodes("""
            tasks:
            - pexec:
                a.0: ['for i in 1 2; do', 'sleep 0.2; echo slow $i >>NOTES', 'barrier >/dev/null', barrier, done]
                b.0: ['cd /', barrier, 'echo quick $PWD >>NOTES', barrier, barrier, 'echo quick again >>NOTES']
                a.1: ['true']
            """);

        assertThat(job.detail()).isEmpty();
        assertThat(bench.notes()).containsExactly("slow 1", "quick /", "slow 2", "quick again");
    }

    @Test
    void aFailureLetsNoOnePastTheBarrier() throws Exception {
        StoredJob job =
                bench.runOnTwoNodes("tasks: [pexec: {a.0: ['false', barrier], b.0: [barrier, 'echo past >>NOTES']}]");

        assertThat(job.detail()).contains("status 1");
        assertThat(bench.notes()).isEmpty();
    }

    @Test
    void pexecRunsOnEachHostOrEachClient() throws Exception {
        bench.run(
                "{roles: [[client.0, client.1], [x.0]], tasks: [pexec: {all: ['echo host >>NOTES']}, pexec: {clients: ['echo $LOLIGO_ROLE >>NOTES']}]}");

        assertThat(bench.notes()).containsExactlyInAnyOrder("host", "host", "client.0", "client.1");
    }

    @Test
    void backgroundCommandsRunUntilTheyAreUnwound() throws Exception {
        StoredJob job = bench.runOnTwoNodes("""
            tasks:
            - sequential:
              - background_exec: {a.0: ['trap "" TERM', 'echo $$ >>NOTES', 'sleep 600'], a.1: 'sleep 600 & echo $! >>NOTES; exit 1'}
              - exec: {b.0: ['until [ "$(wc -l <NOTES)" = 2 ]; do sleep 0.05; done', 'kill -0 $(cat NOTES)']}
            - exec: {b.0: ['for pid in $(cat NOTES); do ! grep -s "State:.[RS]" /proc/$pid/status || exit 1; done']}
            """);

        assertThat(job.detail()).isEmpty();
    }
}

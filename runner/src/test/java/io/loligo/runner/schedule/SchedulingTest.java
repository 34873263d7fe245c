package io.loligo.runner.schedule;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.loligo.runner.Status;
import io.loligo.runner.Workbench;
import io.loligo.runner.app.Outcome;
import io.loligo.runner.machines.Keep;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class SchedulingTest {
    @RegisterExtension
    final Workbench bench = new Workbench();

    private static String job(int nodes, String command) {
        return "{roles: %s, tasks: [exec: {n.0: ['%s']}]}"
                .formatted(
                        IntStream.range(0, nodes)
                                .mapToObj(node -> "[n." + node + "]")
                                .toList(),
                        command);
    }

    private List<Integer> bootOrder() {
        return bench.events.stream()
                .filter(event -> event.contains("Booted"))
                .map(event -> Integer.valueOf(event.split(" ")[0]))
                .toList();
    }

    @Test
    void aSmallJobFillsTheGapThatALargeOneLeavesAndTheLargeOneSaysWhatItWaitsFor() throws Exception {
        bench.simultaneousJobs = 50;
        bench.keep = Keep.LAST;

        assertThat(bench.run(
                        job(1, "echo small >>NOTES"),
                        job(12, "until [ -s NOTES ]; do sleep 0.1; done"),
                        job(11, "true"),
                        job(1, "true")))
                .isEqualTo(Outcome.PASSED);

        assertThat(bootOrder().subList(0, 2)).containsExactlyInAnyOrder(1, 2);
        assertThat(bench.events).anyMatch(event -> event.matches("3 .*WAITING.*quota: 11 instances, with 8 free.*"));
    }

    @Test
    void aLastJobThatKeepsNothingNeedNotWaitForTheOthersToStart() throws Exception {
        bench.simultaneousJobs = 50;

        bench.run(job(12, "until [ -s NOTES ]; do sleep 0.1; done"), job(11, "true"), job(1, "echo last >>NOTES"));

        assertThat(bootOrder()).containsExactlyInAnyOrder(1, 2, 3).endsWith(2);
    }

    @Test
    void theNextJobBootsWhileThisOneRunsButWaitsForItsTurn() throws Exception {
        bench.bootAhead = 1;
        FutureTask<Outcome> run = new FutureTask<>(() -> bench.run(
                job(1, "until [ -s NOTES ]; do sleep 0.1; done; echo first >>NOTES"),
                job(1, "echo second >>NOTES"),
                job(1, "true")));
        new Thread(run).start();

        await().atMost(Duration.ofMinutes(1))
                .until(() -> bench.events.stream().anyMatch(event -> event.matches("2 .*wait for its turn.*")));
        assertThat(bootOrder()).doesNotContain(3);
        Files.writeString(bench.notesFile(), "go\n");

        assertThat(run.get()).isEqualTo(Outcome.PASSED);
        assertThat(bench.notes()).containsExactly("go", "first", "second");
    }

    @Test
    void onlyADeadJobIsRetriedAndTheResultShowsIt() throws Exception {
        bench.retries = 2;
        bench.localCloud = false;
        bench.site = "prepare: [exec: {all: ['echo >>%1$s; [ $(wc -l <%1$s) != 1 ]']}]".formatted(bench.notesFile());

        bench.run(job(1, "true"), job(1, "false"));

        assertThat(bootOrder()).containsExactlyInAnyOrder(1, 1, 2);
        assertThat(bench.job(1).status()).isEqualTo(Status.PASS);
        assertThat(bench.job(1).earlier()).singleElement().asString().contains("'prepare' failed");
        assertThat(bench.archive().resolve("summary.yaml")).content().contains("retries: 1", "success: true");
        assertThat(bench.archive().resolve("earlier-1/summary.yaml")).content().contains("status: dead");
    }

    @Test
    void failFastStopsWhatRunsAndStartsNoMore() throws Exception {
        bench.simultaneousJobs = 2;
        bench.failFast = true;

        Outcome outcome = bench.run(
                job(1, "echo up >>NOTES; sleep 600"),
                job(1, "until [ -s NOTES ]; do sleep 0.1; done; false"),
                job(1, "true"));

        assertThat(outcome).isEqualTo(Outcome.FAILED);
        assertThat(bench.job(1).detail()).isEqualTo("stopped, since job 2 did not pass");
        assertThat(bench.job(3).detail()).isEqualTo("stopped, since job 2 did not pass, before it started");
        assertThat(bench.cloud.isEmpty()).isTrue();
    }
}

package io.loligo.runner.tasks.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loligo.runner.Status;
import io.loligo.runner.Workbench;
import io.loligo.runner.app.Outcome;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.task.Daemon;
import io.loligo.runner.task.Script;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DaemonsTest {
    private static final String DAEMON =
            "daemon: {a: {command: 'trap \"echo term $LOLIGO_ROLE >>NOTES; exit\" TERM; echo $$ >pid.$LOLIGO_ROLE; echo up; sleep 600 & wait', ready: ^up}}";

    @RegisterExtension
    final Workbench bench = new Workbench();

    @Test
    void aDaemonIsStruckByRoleAndEndsWithTheJob() throws Exception {
        String state = "exec: {a.0: ['echo $(cut -d\" \" -f3 /proc/$(cat pid.a.0)/stat || echo gone) >>NOTES']}";
        StoredJob job = bench.runOnTwoNodes("tasks: ["
                + String.join(
                        ", ",
                        DAEMON,
                        "daemon.stop: a.1",
                        "daemon.pause: a.0",
                        state,
                        "daemon.resume: a.0",
                        "daemon.kill: a.0",
                        state,
                        "daemon.start: a.0",
                        "daemon.restart: a.0")
                + "]");

        assertThat(job.status()).as(job.detail()).isEqualTo(Status.PASS);
        assertThat(bench.notes()).containsExactly("term a.1", "T", "gone", "term a.0", "term a.0");
    }

    @ParameterizedTest
    @ValueSource(strings = {", sleep: {duration: 60}", ""})
    void oneThatEndsUnaskedFailsTheJob(String later) throws Exception {
        assertThat(bench.runOnTwoNodes("tasks: [" + DAEMON
                                + ", exec: {a.0: ['p=$(cat pid.a.1); kill -SEGV $p; while kill -0 $p; do sleep 0.05; done']}"
                                + later + "]")
                        .detail())
                .contains("(daemon a.1)", "status 139");
    }

    @Test
    void aSeedRepeatsItsSchedule() throws Exception {
        bench.simultaneousJobs = 3;
        String job = "{roles: [[a.0, a.1]], tasks: [" + DAEMON
                + ", thrash: {seed: SEED, actions: [kill, stop, pause], calm: 0.02, hold: 0.02, rounds: 5}]}";
        assertThat(bench.run(job.replace("SEED", "7"), job.replace("SEED", "7"), job.replace("SEED", "8")))
                .isEqualTo(Outcome.PASSED);

        List<List<String>> schedules = new ArrayList<>();
        for (String id : List.of("1", "2", "3")) {
            schedules.add(Files.readAllLines(bench.archive().resolveSibling(id).resolve("thrash.log")).stream()
                    .skip(1)
                    .toList());
        }
        assertThat(schedules.get(0)).hasSize(5).isEqualTo(schedules.get(1)).isNotEqualTo(schedules.get(2));
    }

    @Test
    void aWordThatArrivesSlowlyIsObeyed() throws Exception {
        String supervisor = Script.of(Daemon.class, "daemon.sh")
                .withChanges()
                .call("supervise", "sleep 600", "KILL")
                .text();
        Process process = new ProcessBuilder(
                        "bash",
                        "-c",
                        "{ printf ki; sleep 0.6; printf 'll\\nrelease\\n'; } | bash -c \"$0\"",
                        supervisor)
                .start();

        assertThat(process.inputReader().lines()).containsExactly("loligo: ready", "loligo: ready");
    }

    @Test
    void mistakesAreFoundBeforeAnyMachineIsMade() {
        bench.localCloud = false;
        assertThatThrownBy(
                        () -> bench.plan(
                                "{roles: [[a.0, b.0], [c.0]], tasks: [daemon.kill: a.0, thrash: , partition: {between: [a, b]}, delay: {between: [a, c]}, partition: {from: a, to: c, ports: [0]}]}"))
                .hasMessageContainingAll(
                        "no earlier task starts a daemon",
                        "nothing to strike",
                        "on two sides",
                        "'ms' is missing",
                        "'ports' takes");
    }
}

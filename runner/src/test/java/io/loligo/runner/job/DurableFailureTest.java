package io.loligo.runner.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;

import io.loligo.provisioner.system.ProcessMark;
import io.loligo.runner.Status;
import io.loligo.runner.Verdict;
import io.loligo.runner.Workbench;
import io.loligo.runner.app.Outcome;
import io.loligo.runner.archive.SavedVerdicts;
import io.loligo.runner.machines.ProcessLease;
import io.loligo.runner.schedule.Recovery;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.InfrastructureFailure;
import io.loligo.runner.task.Script;
import io.loligo.runner.task.SimpleTask;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.TaskFailure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Nothing that happens after a failure, or in Loligo's own book-keeping, may hide it. */
class DurableFailureTest {
    @RegisterExtension
    final Workbench bench = new Workbench();

    private void addTask(String name, Step step) {
        bench.tasks.add(new SimpleTask(name, "", (config, plan) -> step));
    }

    /** As code in Kotlin can. */
    @SuppressWarnings("unchecked")
    private static <T extends Throwable> void throwUndeclared(Throwable checked) throws T {
        throw (T) checked;
    }

    @Test
    void itIsInTheArchiveBeforeTheCleanUpAndReachesTheStoreDuringIt() throws Exception {
        List<Verdict> inArchive = new ArrayList<>();
        addTask(
                "watching",
                context -> context.onUnwind(() -> {
                    SavedVerdicts.firstFailure(context.archive()).ifPresent(saved -> inArchive.add(saved.verdict()));
                    context.await(
                            "the store",
                            Duration.ofMinutes(1),
                            () -> bench.job(1).output().equals("why"));
                    // What the next command does if this process is killed now.
                    new Recovery(bench.store, new SavedVerdicts(), note -> {}).endAbandonedRun("run", ProcessMark.OWN);
                    inArchive.add(Verdict.of(
                            bench.job(1).status(),
                            bench.job(1).detail(),
                            bench.job(1).output(),
                            Verdict.Cause.OTHER));
                }));

        bench.runOnTwoNodes("tasks: [watching: , exec: {a.0: ['echo why; exit 42']}]");

        assertThat(inArchive)
                .hasSize(2)
                .allMatch(verdict ->
                        verdict.status() == Status.FAIL && verdict.reason().contains("status 42"));
        assertThat(bench.store.jobs().unfinished("run")).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "throwing: ",
                "parallel: [throwing: , nop: ]",
                "{sequential: [throwing: ], timeout: 60}",
                "beside: , sleep: {duration: 60}",
                "afterwards: "
            })
    void aCheckedExceptionIsNeverLost(String tasks) throws Exception {
        Context.Work throwing = () -> throwUndeclared(new IOException("undeclared"));
        addTask("throwing", context -> throwing.run());
        addTask("beside", context -> context.inBackground(throwing));
        addTask("afterwards", context -> context.onUnwind(throwing));
        bench.retries = 1;

        bench.run("tasks: [" + tasks + "]");

        assertThat(bench.job(1).status()).isEqualTo(Status.DEAD);
        assertThat(bench.job(1).detail()).endsWith("java.io.IOException: undeclared");
        assertThat(bench.job(1).attempt()).isOne();
    }

    @Test
    void aJobGoesOnWhileAnotherProcessHoldsTheStore() throws Exception {
        try (Connection other = DriverManager.getConnection("jdbc:sqlite:" + bench.directory.resolve("store.db"))) {
            Function<String, Step> sql = statement -> context -> assertThatNoException()
                    .isThrownBy(() -> other.createStatement().execute(statement));
            addTask("lock", sql.apply("BEGIN IMMEDIATE"));
            addTask(
                    "unlock",
                    context -> context.onUnwind(() -> sql.apply("COMMIT").start(context)));

            StoredJob job = bench.runOnTwoNodes(
                    "tasks: [unlock: , lock: , {sequential: [nop: , exec: {a.0: [exit 42]}], timeout: 20}]");

            assertThat(job.detail()).contains("status 42");
            assertThat(bench.store.jobs().tasks(job, 9)).hasSize(5);
        }
    }

    @Test
    void aCommandThatFailsAfterTheLeaseWasLostIsNoFaultOfTheTest() throws Exception {
        AtomicBoolean lost = new AtomicBoolean();
        bench.lease = new ProcessLease() {
            @Override
            public String id() {
                return "lease";
            }

            @Override
            public boolean isLost() {
                return lost.get();
            }
        };
        addTask("ended", context -> {
            lost.set(true);
            throw new TaskFailure("killed by the machine's new owner");
        });

        bench.run("tasks: [ended: ]");

        assertThat(bench.job(1))
                .extracting(StoredJob::status, StoredJob::detail)
                .containsExactly(Status.DEAD, Supervisor.LEASE_LOST);
    }

    @Test
    void aRetryThatCannotWriteItsArchiveNamesThatAsItsReason() throws Exception {
        bench.retries = 1;
        addTask("blocking", context -> {
            assertThatNoException()
                    .isThrownBy(() -> Files.createDirectory(context.archive().resolve(".orig.config.yaml")));
            throw new InfrastructureFailure("the link was lost");
        });

        assertThat(bench.run("tasks: [blocking: ]")).isEqualTo(Outcome.UNAVAILABLE);
        assertThat(bench.job(1).detail()).contains("Cannot write", "orig.config.yaml");
    }

    @Test
    void aTestDirectoryThatIsHalfMadeIsRemoved() throws Exception {
        Path directory = bench.directory.resolve("test");
        ProcessBuilder make = new ProcessBuilder(
                        "bash",
                        "-c",
                        Script.of(TestDirectory.class, "test-directory.sh")
                                .call("make_test_directory")
                                .text())
                .redirectInput(Files.writeString(bench.directory.resolve("cluster"), "{}")
                        .toFile());
        make.environment()
                .putAll(Map.of(
                        "TESTDIR",
                        directory.toString(),
                        "LOLIGO_STATE",
                        bench.directory + "/state",
                        "LOLIGO_CLUSTER",
                        "/dev/full"));

        assertThat(make.start().waitFor()).isNotZero();
        assertThat(directory).doesNotExist();
    }
}

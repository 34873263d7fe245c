package io.loligo.runner.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loligo.provisioner.Lease;
import io.loligo.provisioner.RunMark;
import io.loligo.runner.Workbench;
import io.loligo.runner.machines.Keep;
import io.loligo.runner.store.WorkerClouds;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Deletion takes exactly what was meant, and needs only the cloud. */
class TearDownTest {
    private static final String JOB = "{roles: [[a.0]], tasks: [nop: ]}";

    @RegisterExtension
    final Workbench bench = new Workbench();

    private AppUser user(String name) throws IOException {
        return new AppUser(bench.directory.resolve(name), bench.directory.resolve("cloud"), "loligo");
    }

    private void run(AppUser user, String name, Keep keep) throws Exception {
        assertThat(user.run(user.write("job.yaml", JOB), name, keep)).isEqualTo(Outcome.PASSED);
    }

    @Test
    void aRunAndItsTeardownLeaveARunOfTheSameNameAlone() throws Exception {
        AppUser ann = user("ann");
        RunMark elsewhere = RunMark.of("nightly", "other");
        Lease live = user("bob").boot(elsewhere);

        run(ann, "nightly", Keep.ALL);
        live.keep();
        assertThatThrownBy(() -> user("carl").tearDown(Optional.of("nightly")))
                .hasMessageContainingAll("Several runs", "other");
        ann.tearDown(Optional.of("nightly"));

        assertThat(ann.runsInCloud()).containsExactly(elsewhere);
        assertThat(ann.output.text()).contains("give --run other");
        user("carl").tearDown(Optional.of("other"));
        assertThat(bench.cloud.isEmpty()).isTrue();
    }

    @Test
    void aNameIsNeverTakenForAPartOfAnother() throws Exception {
        AppUser ann = user("ann");
        run(ann, "ann-pr-12", Keep.ALL);

        for (AppUser asker : List.of(ann, user("bob"))) {
            assertThatThrownBy(() -> asker.tearDown(Optional.of("pr-1")))
                    .hasMessageContaining("does not name one of the runs");
        }
        run(ann, "pr-12", Keep.NONE);
        ann.tearDown(Optional.of("pr-12"));
        assertThat(ann.runsInCloud()).hasSize(1);

        ann.tearDown(Optional.of("ann"));
        assertThat(ann.runsInCloud()).isEmpty();
    }

    @Test
    void aRunOfAnotherClusterIsNotReportedAsGone() throws Exception {
        AppUser inOther = new AppUser(bench.directory.resolve("ann"), bench.directory.resolve("cloud"), "other");
        run(inOther, "nightly", Keep.ALL);

        assertThatThrownBy(() -> user("ann").tearDown(Optional.of("nightly")))
                .hasMessageContaining("--name other --teardown --run nightly");

        inOther.tearDown(Optional.of("nightly"));
        assertThat(user("ann").tearDown(Optional.of("nightly"))).isEqualTo(Outcome.PASSED);
    }

    @Test
    void keepingAServerThatWasDeletedMeanwhileIsNoError() throws Exception {
        AppUser ann = user("ann");
        Lease lease = ann.boot(RunMark.of("nightly", "id"));
        ann.cloud().enter().tearDown(any -> true, gone -> {});

        lease.keep();

        assertThat(ann.runsInCloud()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"nightly, ''", "nightly/1a2b3c4d, ''", "'', id"})
    void theMarksOfTheFirstReleaseAndNamesTooLongForAMarkAreFoundWithADamagedStore(String mark, String id)
            throws Exception {
        String name = mark.isEmpty() ? "n".repeat(200) : "nightly";
        user("ann").boot(RunMark.of(mark.isEmpty() ? name : mark, id)).keep();
        AppUser bob = user("bob");
        bob.write("store.db", "not a database".repeat(1000));

        assertThat(bob.tearDown(Optional.of(name))).isEqualTo(Outcome.PASSED);

        assertThat(bob.runsInCloud()).isEmpty();
        assertThat(bob.output.text()).contains("Deleted server", "warning: Cannot use the store");
    }

    @Test
    void aWorkerOfAnotherClusterDeletesWhatALostWorkerLeft() throws Exception {
        AppUser lost = new AppUser(bench.directory.resolve("lost"), bench.directory.resolve("cloud"), "first");
        RunMark live = new RunMark("run", "id", "alive");
        lost.boot(new RunMark("run", "id", "gone"));
        lost.boot(live);
        AppUser ann = user("ann");
        WorkerClouds uses = ann.workspace.store().workerClouds();
        WorkerClouds.Use inOtherProject = new WorkerClouds.Use("alive", "another project");
        WorkerClouds.Use gone =
                new WorkerClouds.Use("gone", ann.cloud().provisioner().project());
        uses.add(gone);
        uses.add(inOtherProject);

        ann.work();

        assertThat(lost.runsInCloud()).containsExactly(live);
        assertThat(uses.ofLostWorkers()).as("a boot may still be under way").containsExactly(inOtherProject, gone);
        uses.noteCleaned(gone, Duration.ofSeconds(-1));
        assertThat(uses.ofLostWorkers()).containsExactly(inOtherProject);
    }
}

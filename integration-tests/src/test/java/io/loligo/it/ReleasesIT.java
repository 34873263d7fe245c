package io.loligo.it;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.loligo.runner.Home;
import io.loligo.runner.results.ArchivedRun;
import io.loligo.runner.store.Host;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoreCopy;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.store.TestDatabase;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What earlier versions wrote must open, whole. The files under {@code releases/} never change. */
class ReleasesIT {
    @RegisterExtension
    final User user = new User();

    @Test
    void theStoreAndTheArchiveOfFormat1() throws Exception {
        Path release = User.CHECKOUT.resolve("integration-tests/src/test/resources/releases/format-1");
        Programs.run("cp", "-r", release.toString(), user.home + "/state");
        Path archive = ArchivedRun.within(user.home.resolve("state/archive")).get(0);

        assertHolds(
                new ObjectMapper().readTree(release.resolve("results.json").toFile()),
                new ObjectMapper()
                        .readTree(user.call("results --json starter").exited(0).out()));
        assertThat(ArchivedRun.read(archive).results())
                .map(job -> job.status() + " " + job.output())
                .containsExactly("FAIL broken", "PASS ");
        try (Store store = new Store(user.home.resolve("state/store.db"))) {
            assertHoldsFormat1(store);
            try (TestDatabase database = new TestDatabase();
                    Store copy = new Store(database.url(), new Home(user.home))) {
                StoreCopy.copy(store, copy);
                assertHoldsFormat1(copy);
            }
        }
    }

    private static void assertHoldsFormat1(Store store) {
        StoredJob job = store.jobs().of(store.runs().find("starter").name()).get(0);
        assertThat(store.jobs().asPlanned(job).roles()).hasSize(2);
        assertThat(store.jobs().tasks(job, 9)).isNotEmpty();
        assertThat(store.machines().of(job.run(), job.id())).hasSize(2);
        assertThat(store.hosts().all()).map(Host::name).containsExactly("vpm1");
        assertThat(store.claims().heads(List.of()))
                .map(head -> head.demand().toString())
                .containsExactly("1 machine (vps)");
    }

    @Test
    void aJobThatFormat1QueuedStillRuns() throws Exception {
        Programs.run(
                "cp",
                "-r",
                User.CHECKOUT + "/integration-tests/src/test/resources/releases/format-1",
                user.home + "/state");
        try (Connection store = DriverManager.getConnection("jdbc:sqlite:" + user.home + "/state/store.db")) {
            // The job would have expired by now, and the one host is a slot on a hypervisor that is not here.
            store.createStatement().execute("UPDATE queue SET expires_at = " + Long.MAX_VALUE);
            store.createStatement().execute("UPDATE hosts SET up = FALSE");
        }
        try (TestLab lab = new TestLab(user, 0, "")) {
            user.call("inventory add -m vps 127.0.0.1:" + lab.add().port).exited(0);

            assertThat(user.call("worker --exit-on-empty-queue").exited(0).err())
                    .contains("Job 1 of queued: pass");
        }
    }

    @Test
    void theStoreAndTheArchiveOfFormat2() throws Exception {
        Path release = User.CHECKOUT.resolve("integration-tests/src/test/resources/releases/format-2");
        Programs.run("cp", "-r", release.toString(), user.home + "/state");
        JsonNode then =
                new ObjectMapper().readTree(release.resolve("results.json").toFile());

        assertHolds(
                then,
                new ObjectMapper()
                        .readTree(user.call("results --json shop").exited(0).out()));
        JsonNode archived = new ObjectMapper()
                .readTree(user.call("results --json state/archive/ann-shop")
                        .exited(0)
                        .out());
        for (String key : List.of("/revision", "/jobs/0/metrics", "/jobs/1/cases", "/jobs/1/failure_reason")) {
            assertHolds(then.requiredAt(key), archived.at(key));
        }
        try (Store store = new Store(user.home.resolve("state/store.db"))) {
            StoredJob failed = store.jobs().of(then.path("name").asText()).get(1);
            assertThat(store.investigations().of(failed))
                    .singleElement()
                    .satisfies(
                            search -> assertThat(store.jobs().of(search.run())).hasSize(2));
        }

        try (Connection store = DriverManager.getConnection("jdbc:sqlite:" + user.home + "/state/store.db")) {
            store.createStatement().execute("UPDATE queue SET expires_at = " + Long.MAX_VALUE);
        }
        try (TestLab lab = new TestLab(user, 1, "")) {
            assertThat(user.call("worker --exit-on-empty-queue").exited(0).err())
                    .contains("Job 1 of queued: pass");
        }
    }

    /** Keys may have been added since. */
    private static void assertHolds(JsonNode then, JsonNode now) {
        if (then.isObject()) {
            then.properties().forEach(key -> assertHolds(key.getValue(), now.path(key.getKey())));
        } else if (then.isArray()) {
            assertThat(now.size()).isEqualTo(then.size());
            IntStream.range(0, then.size()).forEach(index -> assertHolds(then.get(index), now.get(index)));
        } else {
            assertThat(now).isEqualTo(then);
        }
    }
}

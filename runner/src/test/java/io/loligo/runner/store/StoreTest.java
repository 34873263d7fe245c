package io.loligo.runner.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loligo.facets.job.Job;
import io.loligo.facets.yaml.Mapping;
import io.loligo.provisioner.ProcessMark;
import io.loligo.provisioner.UnavailableException;
import io.loligo.runner.Event;
import io.loligo.runner.Verdict;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StoreTest {
    @TempDir
    Path directory;

    private void begin(Store store, String name) {
        store.journal()
                .begin(new NewRun(
                        name,
                        new Subject("suite", "main", "ann"),
                        directory,
                        new Origins("", "scope", "teardown", Optional.empty(), Optional.empty(), List.of()),
                        Collections.nCopies(2, new Job("a", List.of(), Mapping.EMPTY))));
    }

    private void change(String sql) {
        try (Database database = new Database(directory.resolve("store.db"))) {
            database.write(handle -> handle.execute(sql));
        }
    }

    @Test
    void aRunWhoseProcessDiedKeepsItsVerdictsAndTheRestAreDead() {
        try (Store store = new Store(directory.resolve("store.db"))) {
            begin(store, "run");
            store.journal().record("run", 1, new Event.Judged(new Verdict.Passed(), Duration.ZERO));
            store.journal().settleAbandoned();
            assertThat(store.runs().find("run").endedAt()).isEmpty();

            // The same process id, but begun at another time.
            change("UPDATE runs SET process = '" + ProcessMark.OWN + "0'");
            store.journal().settleAbandoned();
            assertThat(store.runs().find("run").tally()).isEqualTo("1 pass, 1 dead");
        }
    }

    @Test
    void aRunIsFoundByAPartThatOnlyItsNameHas() {
        try (Store store = new Store(directory.resolve("store.db"))) {
            begin(store, "ann-rados");
            begin(store, "ann-rbd");
            assertThat(store.runs().find("rbd").name()).isEqualTo("ann-rbd");
            assertThatThrownBy(() -> store.runs().find("ann")).hasMessageContaining("Several runs");
            assertThatThrownBy(() -> store.runs().find("%")).hasMessageContaining("No run");
        }
    }

    @Test
    void aStoreFromALaterReleaseIsLeftAlone() {
        change("INSERT INTO migrations VALUES (999)");
        assertThatThrownBy(() -> new Store(directory.resolve("store.db")))
                .isInstanceOf(UnavailableException.class)
                .hasMessageContaining("Upgrade Loligo");
    }
}

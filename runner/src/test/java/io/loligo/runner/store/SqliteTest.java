package io.loligo.runner.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SqliteTest extends StoreContract {
    @TempDir
    Path directory;

    @Override
    Store open() {
        return new Store(directory.resolve("store.db"));
    }

    @Test
    void theLostAndTheBusyWorkersOfFormat1AreStillCleanedUpAfter() throws IOException {
        Path file = directory.resolve("old.db");
        try (Database old = new Database(new Sqlite(file), "", Duration.ZERO, new ShutdownLimit())) {
            String schema = new String(
                    Migrations.class.getResourceAsStream("migration-1.sql").readAllBytes(), UTF_8);
            old.write(sql -> sql.createScript(old.translate(schema) + """
                CREATE TABLE migrations (version INTEGER PRIMARY KEY);
                INSERT INTO migrations VALUES (1);
                INSERT INTO orphans VALUES ('nightly/1a2b3c4d');
                INSERT INTO queue VALUES (1, 'run', 1, 'openstack', '{"count":1,"machine_type":"openstack"}', 1, 0, 1, 'in-cloud');
                INSERT INTO queue VALUES (2, 'run', 2, 'small', '{"count":1,"machine_type":"small"}', 1, 0, 1, 'in-a-lab');
                """).executeAsSeparateStatements());
        }

        try (Store migrated = new Store(file)) {
            assertThat(migrated.workerClouds().ofLostWorkers())
                    .containsExactly(new WorkerClouds.Use("1a2b3c4d", ""), new WorkerClouds.Use("in-cloud", ""));
        }
    }
}

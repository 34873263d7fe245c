package io.loligo.it;

import io.loligo.provisioner.system.FileTrees;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;

/** A real PostgreSQL, which can be restarted. */
final class TestDatabase implements AutoCloseable {
    private final Path data = Files.createTempDirectory("loligo-postgres");
    private EmbeddedPostgres server = start(0);

    TestDatabase() throws IOException {}

    private EmbeddedPostgres start(int port) throws IOException {
        return EmbeddedPostgres.builder()
                .setDataDirectory(data)
                .setCleanDataDirectory(false)
                .setPort(port)
                .setServerConfig("synchronous_commit", "on")
                .start();
    }

    String url() {
        return server.getJdbcUrl("postgres", "postgres");
    }

    void restart(Duration pause) throws IOException, InterruptedException {
        server.close();
        Thread.sleep(pause.toMillis());
        server = start(server.getPort());
    }

    @Override
    public void close() throws IOException {
        server.close();
        FileTrees.delete(data);
    }
}

package io.loligo.runner.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.loligo.provisioner.waiting.Background;
import io.loligo.runner.Event;
import io.loligo.runner.Home;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.SocketTimeoutException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.UUID;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import org.jdbi.v3.core.Jdbi;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PostgresTest extends StoreContract {
    private static TestDatabase server;

    private final String database = "t" + UUID.randomUUID().toString().replace("-", "");
    private boolean made;

    @TempDir
    Path directory;

    @BeforeAll
    static void startServer() throws IOException, InterruptedException {
        server = new TestDatabase();
    }

    @AfterAll
    static void stopServer() throws IOException, InterruptedException {
        if (server != null) {
            server.close();
        }
    }

    private static void administer(String sql) {
        Jdbi.create(server.url()).useHandle(handle -> handle.execute(sql));
    }

    @Override
    synchronized Store open() {
        if (!made) {
            administer("CREATE DATABASE " + database);
            made = true;
        }
        return new Store(server.url(database), new Home(directory));
    }

    @Test
    void aLostConnectionIsMadeAgainAndAWriteTakesEffectOnce() {
        AtomicInteger tries = new AtomicInteger();
        Runnable cut = () -> administer(
                "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = '" + database + "'");

        store.database.write(sql -> {
            sql.execute("INSERT INTO worker_clouds (holder, project) VALUES (?, '')", "try " + tries.incrementAndGet());
            if (tries.get() == 1) {
                cut.run();
            } else {
                // As if the reply to the commit had been lost.
                sql.afterCommit(() -> {
                    cut.run();
                    sql.execute("SELECT 1");
                });
            }
        });

        assertThat(store.workerClouds().ofLostWorkers())
                .map(WorkerClouds.Use::worker)
                .containsExactly("try 2");
    }

    @Test
    void aWorkerThatStartsWhileTheServerIsAwayWaitsForIt() throws Exception {
        try (ServerSocket gate = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            String url = "jdbc:postgresql://127.0.0.1:" + gate.getLocalPort() + "/x";
            FutureTask<Store> opening =
                    new FutureTask<>(() -> new Store(url, new Home(directory), Duration.ofSeconds(2)));
            new Thread(opening).start();
            int refused = 0;
            gate.setSoTimeout(100);
            while (!opening.isDone()) {
                try {
                    gate.accept().close();
                    refused++;
                } catch (SocketTimeoutException e) {
                    // It is pausing between two tries.
                }
            }

            assertThat(refused).isGreaterThan(2);
            assertThatThrownBy(opening::get).hasMessageContaining("Cannot use the store");
        }
    }

    @Test
    void aListenerHearsOfANewJob() {
        Semaphore news = new Semaphore(0);
        Background listener = store.listen(news::release).orElseThrow();
        try {
            await().until(news::tryAcquire);
            queue(store, "run", 1, 0, Duration.ofDays(1));
            await().until(news::tryAcquire);
        } finally {
            listener.stop();
        }
    }

    @Test
    void aHistoryIsCopiedWholeAndOnlyOnce() {
        try (Store file = new Store(directory.resolve("store.db"))) {
            begin(file, "ended");
            file.journal().record("ended", 1, new Event.TaskStarted(1, 0, "exec"));
            file.journal().record("ended", 1, new Event.TaskEnded(1, true));
            file.journal().end("ended");
            addHosts(file, 2);
            queue(file, "queued", 1, 1, Duration.ofDays(1));

            StoreCopy.copy(file, store);

            assertThat(store.runs().newest(9)).isEqualTo(file.runs().newest(9));
            assertThat(store.jobs().tasks(store.jobs().of("ended").get(0), 9))
                    .hasSize(1)
                    .isEqualTo(file.jobs().tasks(file.jobs().of("ended").get(0), 9));
            assertThat(store.hosts().all()).isEqualTo(file.hosts().all());
            assertThat(store.queue().waiting("", 9)).isEqualTo(file.queue().waiting("", 9));
            assertThatThrownBy(() -> StoreCopy.copy(file, store)).hasMessageContaining("Both stores have these runs");
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "jdbc:postgresql://127.0.0.1:1/x?password=sesame",
                "postgres://ann:sesame@127.0.0.1/x",
                "jdbc:postgresql://ann:sesame@127.0.0.1/x"
            })
    void noErrorShowsThePassword(String url) {
        assertThatThrownBy(() -> new Store(url, new Home(directory)))
                .hasMessageContaining("LOLIGO_STORE")
                .hasMessageNotContaining("sesame");
    }
}

package io.loligo.it;

import static org.awaitility.Awaitility.await;

import io.loligo.facets.job.Job;
import io.loligo.facets.yaml.Mapping;
import io.loligo.runner.Home;
import io.loligo.runner.Status;
import io.loligo.runner.store.JobQueue;
import io.loligo.runner.store.ProcessLeases;
import io.loligo.runner.store.RunInfo;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.TestDatabase;
import java.io.IOException;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.Statement;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The queue on PostgreSQL. */
class QueueBenchmark {
    @RegisterExtension
    final User user = new User();

    private TestDatabase database;

    @BeforeEach
    void start() throws IOException, InterruptedException {
        database = new TestDatabase();
        user.variables.put("LOLIGO_STORE", database.url());
        user.variables.remove("LOLIGO_JAVA_OPTIONS");
    }

    @AfterEach
    void stop() throws IOException, InterruptedException {
        database.close();
    }

    @Test
    void queueingTenThousandJobs() throws Exception {
        user.write("suite/%", "");
        for (int file = 0; file < 40; file++) {
            user.write(
                    "suite/" + file / 10 + "/" + file % 10 + ".yaml",
                    "{tasks: [print: %d], overrides: {conf: {option %d: %1$d}}}".formatted(file % 10, file / 10));
        }
        user.loligo("queue").exited(0);
        double expansion = Figures.median(
                3,
                () -> Figures.seconds(() -> user.loligo("expand suite --json").exited(0)));
        double queueing = Figures.median(
                3,
                () -> Figures.seconds(
                        () -> user.loligo("suite -s suite -m small").exited(0)));
        double insert = Figures.median(3, this::insertTheSameRows);
        Figures.print(
                "queueing 10,000 jobs: %.2f s; expanding them %.2f s and a bulk insert %.2f s (%.2f times their sum)",
                queueing, expansion, insert, queueing / (expansion + insert));
    }

    private double insertTheSameRows() throws Exception {
        try (Connection sql = DriverManager.getConnection(database.url() + "&reWriteBatchedInserts=true");
                Statement statement = sql.createStatement()) {
            sql.setAutoCommit(false);
            double seconds = 0;
            for (String table : List.of("jobs", "configs", "queue")) {
                statement.execute("CREATE TABLE plain_%1$s (LIKE %1$s INCLUDING ALL)".formatted(table));
                ResultSet rows = statement.executeQuery("SELECT * FROM " + table + " LIMIT 10000");
                int columns = rows.getMetaData().getColumnCount();
                PreparedStatement insert = sql.prepareStatement("INSERT INTO plain_" + table + " VALUES ("
                        + String.join(",", Collections.nCopies(columns, "?")) + ")");
                seconds += Figures.seconds(() -> {
                    while (rows.next()) {
                        for (int column = 1; column <= columns; column++) {
                            insert.setObject(
                                    column,
                                    rows.getObject(column),
                                    rows.getMetaData().getColumnType(column));
                        }
                        insert.addBatch();
                    }
                    insert.executeBatch();
                });
            }
            sql.rollback();
            return seconds;
        }
    }

    @Test
    void claimingFromALongQueue() throws Exception {
        try (Store store = new Store(database.url(), new Home(user.home))) {
            store.leases().register(new ProcessLeases.Holder("w", "w", List.of(), 1, Duration.ofHours(1)));
            double[] millis = new double[3];
            for (int round = 0; round < millis.length; round++) {
                add(store, "run" + round, List.of(1300, 300, 99_300).get(round));
                millis[round] = 1000
                        * Figures.median(
                                300,
                                () -> Figures.seconds(() -> store.claims()
                                        .claim(
                                                "w",
                                                store.claims().heads(List.of()).get(0),
                                                user.home)
                                        .orElseThrow()));
            }
            Figures.print(
                    "a claim with 100,000 jobs queued and with 1,000: %.1f ms and %.1f ms (%.2f times)",
                    millis[2], millis[1], millis[2] / millis[1]);
        }
    }

    @Test
    void anIdleWorker() throws Exception {
        user.start("worker").awaitErr("Waiting for jobs");
        try (Store store = new Store(database.url(), new Home(user.home))) {
            double seconds = Figures.median(11, () -> {
                String run = "run" + UUID.randomUUID();
                Thread.sleep(700);
                add(store, run, 1);
                return Figures.seconds(() -> await().pollDelay(Duration.ZERO)
                        .pollInterval(Duration.ofMillis(2))
                        .until(() -> store.runs().find(run).status() != Status.QUEUED));
            });
            Figures.print(
                    "an idle worker takes a new job after %.0f ms, %.3f of the 5 s between its own looks",
                    seconds * 1000, seconds / 5);
        }
    }

    private static void add(Store store, String run, int jobs) {
        store.queue()
                .add(
                        run,
                        new RunInfo("", "", "ann"),
                        Collections.nCopies(
                                jobs,
                                new JobQueue.Entry(
                                        new Job("a", List.of(), Mapping.EMPTY),
                                        "small",
                                        1000,
                                        Duration.ofDays(1),
                                        0,
                                        "")));
    }
}

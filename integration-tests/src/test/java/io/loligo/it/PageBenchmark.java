package io.loligo.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.math.Quantiles;
import io.loligo.facets.yaml.Mapping;
import io.loligo.runner.Status;
import io.loligo.runner.archive.Gzip;
import io.loligo.runner.findings.Cases;
import io.loligo.runner.findings.Findings;
import io.loligo.runner.store.RunInfo;
import io.loligo.runner.store.RunPlacement;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.store.StoredRun;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The page with a large store, a large log and many viewers. */
class PageBenchmark {
    private static final int JOBS_PER_RUN = 200;

    @RegisterExtension
    final User user = new User();

    private final HttpClient client =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    @Test
    void tenTimesTheJobs() throws Exception {
        List<String> servers = List.of(serve("small", 10_000), serve("large", 100_000));
        for (String page : List.of(
                "", "?suite=s1&status=fail", "runs/last", "runs/last/jobs/7", "machines", "api/runs", "metrics")) {
            compare("/" + page + " with 100,000 jobs and with 10,000", servers.get(1) + page, servers.get(0) + page);
        }
    }

    @Test
    void aJobWithVeryManyCases() throws Exception {
        user.serveLocalCloud();
        for (int cases : List.of(100_000, 100)) {
            user.write(
                    "cases/" + cases + ".yaml",
                    "{roles: [[a.0]], reports: [junit.xml], tasks: [copy: {a.0: {%s: archive/junit.xml}}]}"
                            .formatted(user.write(cases + ".xml", CasesBenchmark.report(cases))));
        }
        String run = user.call("openstack --cloud local --suite cases --keep none")
                .exited(1)
                .archive()
                .getFileName()
                .toString();
        User.Running server = user.start("serve --port 0");
        server.awaitOut("/\n");
        String jobs = server.out().strip() + "runs/" + run + "/jobs/";
        assertThat(User.open(jobs + 2).body()).contains("99000 passed");
        compare("a job's page with 100,000 cases and with 100", jobs + 2, jobs + 1);
    }

    @Test
    void theEndOfALargeLog() throws Exception {
        String jobs = serve("logs", JOBS_PER_RUN) + "runs/last/jobs/";
        Programs.run(
                "sh",
                "-c",
                "cd $0; for j in 1 2 3 4; do mkdir $j; yes " + "x".repeat(99)
                        + " | head -c $((j % 2 ? 1000000000 : 1000000)) >$j/teuthology.log; done",
                user.home.toString());
        Gzip.compress(user.home.resolve("3/teuthology.log"));
        Gzip.compress(user.home.resolve("4/teuthology.log"));
        compare("the end of a log of 1 GB and of 1 MB", jobs + 1, jobs + 2);
        compare("the same, compressed by Loligo", jobs + 3, jobs + 4);
    }

    @Test
    void aHundredViewers() throws Exception {
        user.write(
                "suite/a.yaml",
                "{roles: [[a.0]], tasks: [exec: {a.0: ['for i in $(seq 10); do seq 2000; sleep 0.2; done']}]}");
        String front = user.loligo("openstack --cloud local --suite suite --keep none")
                .exited(0)
                .find("Page: +(.*/)runs/");
        List<Double> alone = new ArrayList<>();
        List<Double> watched = new ArrayList<>();
        for (int round = 0; round < 3; round++) {
            alone.add(run(front, 0));
            watched.add(run(front, 100));
        }
        Collections.sort(alone);
        Collections.sort(watched);
        Figures.print(
                "a run with 100 viewers and with none: %.1f s and %.1f s (%.3f times)",
                watched.get(1), alone.get(1), watched.get(1) / alone.get(1));
    }

    /** Each viewer does what the page's script does. The first reads nothing. */
    private double run(String front, int viewers) throws Exception {
        List<Socket> sockets = new ArrayList<>();
        long start = System.nanoTime();
        User.Running running =
                user.start("openstack --cloud local --suite suite --keep none --num 32 --simultaneous-jobs 4");
        running.awaitErr("booting");
        HttpRequest refresh = HttpRequest.newBuilder(
                        URI.create(running.err().replaceAll("(?s).*Watch it at (\\S+).*", "$1")))
                .header("Loligo-Refresh", "yes")
                .build();
        for (int viewer = 0; viewer < viewers; viewer++) {
            Socket socket = new Socket("127.0.0.1", URI.create(front).getPort());
            sockets.add(socket);
            socket.getOutputStream()
                    .write("GET /changes HTTP/1.1\r\nHost: localhost\r\nAccept: text/event-stream\r\n\r\n"
                            .getBytes(UTF_8));
            if (viewer > 0) {
                new Thread(() -> view(socket, refresh)).start();
            }
        }
        running.finish().exited(0);
        double seconds = (System.nanoTime() - start) / 1e9;
        for (Socket socket : sockets) {
            socket.close();
        }
        return seconds;
    }

    private void view(Socket socket, HttpRequest refresh) {
        try (BufferedReader events = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8))) {
            for (String line = events.readLine(); line != null; line = events.readLine()) {
                if (line.startsWith("event:")) {
                    client.send(refresh, HttpResponse.BodyHandlers.discarding());
                }
            }
        } catch (IOException | InterruptedException e) {
            // The run is over.
        }
    }

    private String serve(String home, int jobs) throws Exception {
        try (Store store = new Store(user.home.resolve(home + "/store.db"))) {
            for (int left = jobs / JOBS_PER_RUN; left > 0; left--) {
                String name = left == 1 ? "last" : "run" + left;
                Instant start = Instant.now().minusSeconds(3600L * left);
                List<StoredJob> results = IntStream.rangeClosed(1, JOBS_PER_RUN)
                        .mapToObj(id -> new StoredJob(
                                name,
                                id,
                                "s/{a/%d b/%d c/%d}".formatted(id % 5, id / 5 % 5, id / 25),
                                id % 20 == 7 ? Status.FAIL : Status.PASS,
                                id % 20 == 7 ? "Command failed on node" + id : "",
                                "",
                                Map.of(),
                                Optional.empty(),
                                1,
                                List.of(),
                                Findings.NONE))
                        .toList();
                store.imports()
                        .add(
                                new StoredRun(
                                        name,
                                        new RunInfo("s" + left % 2, "main", "ann"),
                                        user.home,
                                        RunPlacement.NONE,
                                        start,
                                        Optional.empty(),
                                        Map.of(),
                                        StoredRun.UploadState.NONE),
                                results,
                                job -> Mapping.EMPTY,
                                job -> Cases.NONE);
            }
        }
        user.variables.put("LOLIGO_HOME", user.home + "/" + home);
        User.Running server = user.start("serve --port 0");
        server.awaitOut("/\n");
        return server.out().strip();
    }

    /** The two take turns, so that a server which is still warming up favours neither. */
    private void compare(String what, String large, String small) throws Exception {
        double[][] millis = new double[2][101];
        for (int turn = 0; turn < 2 * millis[0].length; turn++) {
            HttpRequest request = HttpRequest.newBuilder(URI.create(turn % 2 == 0 ? large : small))
                    .build();
            millis[turn % 2][turn / 2] = 1000
                    * Figures.seconds(() -> assertThat(client.send(request, HttpResponse.BodyHandlers.discarding())
                                    .statusCode())
                            .isEqualTo(200));
        }
        double first = Quantiles.median().compute(millis[0]);
        double second = Quantiles.median().compute(millis[1]);
        Figures.print("%s: %.1f ms and %.1f ms (%.2f times)", what, first, second, first / second);
    }
}

package io.loligo.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.javalin.Javalin;
import io.loligo.facets.job.Job;
import io.loligo.facets.yaml.Mapping;
import io.loligo.runner.Event;
import io.loligo.runner.Verdict;
import io.loligo.runner.archive.Gzip;
import io.loligo.runner.archive.JobArchive;
import io.loligo.runner.store.NewRun;
import io.loligo.runner.store.RunInfo;
import io.loligo.runner.store.RunPlacement;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredRun;
import java.io.IOException;
import java.net.Socket;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WebServerTest {
    private static final String TOKEN = "open-sesame";
    private static final String JOB = "/runs/a%20run/jobs/1";
    private static final WebServer.Settings SETTINGS =
            new WebServer.Settings("127.0.0.1", 0, TOKEN, "ann", false, List.of());
    private static final Actions ECHO = new Actions() {
        @Override
        public Reply investigate(StoredRun run, int job) {
            return new Reply(true, "investigate " + job);
        }

        @Override
        public Reply rerun(StoredRun run, Optional<Integer> job, String owner) {
            return new Reply(true, "rerun " + job + " for " + owner);
        }

        @Override
        public Reply tearDown(StoredRun run) {
            return new Reply(false, "not now");
        }

        @Override
        public Reply setLock(String host, boolean locked, String owner) {
            return new Reply(true, host + " " + locked + " " + owner);
        }

        @Override
        public Reply schedule(Map<String, String> form, String owner) {
            return new Reply(true, form + " " + owner);
        }
    };

    @TempDir
    Path directory;

    private Store store;
    private WebServer server;
    private Path folder;

    @BeforeEach
    void start() throws IOException {
        store = new Store(directory.resolve("store.db"));
        begin("a run", "main");
        folder = Files.createDirectory(directory.resolve("1"));
        server = new WebServer(store, SETTINGS, ECHO);
    }

    private void begin(String name, String branch) {
        store.journal()
                .begin(new NewRun(
                        name,
                        new RunInfo("suite", branch, "ann"),
                        directory,
                        RunPlacement.NONE,
                        List.of(new Job("<b>job</b>", List.of(), Mapping.EMPTY))));
    }

    @AfterEach
    void stop() {
        server.close();
        store.close();
    }

    private HttpResponse<String> get(String path) throws IOException, InterruptedException {
        return HttpClient.newHttpClient()
                .send(HttpRequest.newBuilder(server.url().resolve(path)).build(), HttpResponse.BodyHandlers.ofString());
    }

    /** For requests that a client would refuse to send. */
    private static String raw(int port, String request, String... headers) throws IOException {
        try (Socket socket = new Socket("127.0.0.1", port)) {
            socket.getOutputStream()
                    .write((request + " HTTP/1.0\r\n" + String.join("\r\n", headers) + "\r\n\r\n").getBytes(UTF_8));
            return new String(socket.getInputStream().readAllBytes(), UTF_8);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {JOB, "/runs/a%20run"})
    void textFromAJobStaysText(String path) throws Exception {
        store.journal().record("a run", 1, new Event.Judged(new Verdict.Failed("<script>", "<img>"), Duration.ZERO));

        assertThat(get(path).body()
                        + get(path + "?q=%22%3E%3Cimg%3E&facet=%3Cimg%3E").body())
                .contains("&lt;b&gt;job", "&lt;script&gt;")
                .doesNotContain("<b>job", "<script>", "<img>");
    }

    @Test
    void theLogGoesOnFromWhereTheReaderStoppedAlsoOnceItIsCompressed() throws Exception {
        Path log = Files.writeString(folder.resolve(JobArchive.LOG), "one\ntwo\nunfinished");
        String expected =
                "{\"complete\":false,\"end\":8,\"lines\":[{\"offset\":4,\"text\":\"two\"}],\"size\":18,\"start\":4}";

        assertThat(get("/api" + JOB + "/log?from=4").body()).isEqualTo(expected);
        Gzip.compress(log);
        assertThat(get("/api" + JOB + "/log?from=4").body()).isEqualTo(expected);
        assertThat(get(JOB + "/files/teuthology.log").body()).isEqualTo("one\ntwo\nunfinished");
    }

    @Test
    void aNodesFileIsNeverAPageAndNothingLeadsOut() throws Exception {
        Files.writeString(folder.resolve("x.html"), "<script>");
        Files.createSymbolicLink(folder.resolve("link"), Files.writeString(directory.resolve("outside"), "secret"));

        HttpHeaders headers = get(JOB + "/files/x.html").headers();
        assertThat(headers.firstValue("Content-Type").orElseThrow()).startsWith("text/plain");
        assertThat(headers.firstValue("Content-Security-Policy").orElseThrow()).contains("sandbox");
        for (String way : List.of(
                "/files/link",
                "/files/..%2Foutside",
                "/files/../outside",
                "?file=../outside",
                "?file=link",
                "?file=" + directory + "/outside",
                "?file=%00")) {
            assertThat(raw(server.url().getPort(), "GET " + JOB + way, "Host: localhost"))
                    .as(way)
                    .containsPattern("^HTTP/1.\\d 40[04]")
                    .doesNotContain("secret");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "/runs/none, 404",
        "/none, 404",
        "/runs/a%20run/jobs/2, 404",
        "/runs/a%20run/jobs/x, 404",
        "/api/runs/a%20run/jobs/1/log?from=-1, 400",
        "/?page=x, 400"
    })
    void aWrongAddressIsRefused(String path, int status) throws Exception {
        assertThat(get(path).statusCode()).isEqualTo(status);
    }

    @Test
    void runsAreFilteredAndCounted() throws Exception {
        begin("other", "next");
        store.journal().record("other", 1, new Event.Judged(new Verdict.Passed(), Duration.ZERO));
        store.journal().end("other");

        for (String query : List.of("branch=next", "status=pass&suite=suite&owner=ann")) {
            assertThat(get("/api/runs?" + query).body())
                    .contains("\"name\":\"other\"")
                    .doesNotContain("a run");
        }
        assertThat(get("/metrics").body())
                .contains(
                        "loligo_jobs{status=\"pass\"} 1\n",
                        "loligo_jobs{status=\"queued\"} 1\n",
                        "loligo_runs_unfinished 1\n");
        assertThat(get("/healthz").body()).contains("\"ok\"");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            401 | localhost         | guess       | X-None: 1
            403 | elsewhere.example | open-sesame | X-None: 1
            403 | localhost         | open-sesame | Origin: http://elsewhere.example
            403 | localhost         | open-sesame | Origin: http://localhost:9
            403 | localhost         | open-sesame | Sec-Fetch-Site: cross-site
            200 | localhost         | open-sesame | Origin: http://localhost
            """)
    void aChangeNeedsTheTokenAndTheOwnOrigin(int status, String host, String token, String header) throws Exception {
        assertThat(raw(
                        server.url().getPort(),
                        "POST /api" + JOB + "/kill",
                        "Host: " + host,
                        "Authorization: Bearer " + token,
                        header))
                .contains(" " + status + " ");
        assertThat(store.kills().of("a run")).isEqualTo(status == 200 ? Map.of(1, "killed by ann") : Map.of());
    }

    @Test
    void askingChangesNothingAndAnotherSitesNameForLoopbackIsRefused() throws Exception {
        assertThat(get(JOB + "/kill").body())
                .contains("Kill job 1 of the run a run?")
                .doesNotContain(TOKEN);
        assertThat(store.kills().of("a run")).isEmpty();
        assertThat(raw(server.url().getPort(), "GET /", "Host: elsewhere.example"))
                .contains(" 403 ")
                .doesNotContain("a run");
    }

    @Test
    void anActionIsTakenInTheNameOfTheTokensOwnerUntilThatIsRevoked() throws Exception {
        String token = "Authorization: Bearer " + store.accessTokens().newToken("bob");

        assertThat(raw(server.url().getPort(), "POST /api" + JOB + "/rerun", "Host: localhost", token))
                .contains("for bob");
        store.accessTokens().revoke("bob");
        assertThat(raw(server.url().getPort(), "POST /api" + JOB + "/rerun", "Host: localhost", token))
                .contains(" 401 ");
    }

    @Test
    void aTakenPortLeadsToAnother() {
        try (WebServer second = new WebServer(
                store,
                new WebServer.Settings("127.0.0.1", server.url().getPort(), TOKEN, "ann", false, List.of()),
                ECHO)) {
            assertThat(second.url()).isNotEqualTo(server.url());
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void offLoopbackReadingNeedsTheTokenUnlessItIsPublic(boolean isPublic) throws Exception {
        Guard guard = new Guard(
                false, new WebServer.Settings("0.0.0.0", 0, TOKEN, "ann", isPublic, List.of()), store.accessTokens());
        Javalin guarded = Javalin.create(config -> {
                    config.routes.before(guard::admit);
                    config.routes.get("/", request -> request.result("inside"));
                    config.routes.exception(Refusal.class, (refusal, request) -> request.status(refusal.status));
                })
                .start("127.0.0.1", 0);
        try {
            String front = "http://127.0.0.1:" + guarded.port() + "/";
            assertThat(get(front + "?token=guess").statusCode()).isEqualTo(isPublic ? 200 : 401);
            assertThat(get(front + guard.query()).body()).isEqualTo("inside");
            assertThat(raw(guarded.port(), "POST /", "Host: 192.0.2.1")).contains(" 401 ");
        } finally {
            guarded.stop();
        }
    }
}

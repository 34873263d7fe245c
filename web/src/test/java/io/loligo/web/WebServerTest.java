package io.loligo.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.loligo.facets.job.Job;
import io.loligo.facets.yaml.Mapping;
import io.loligo.runner.Event;
import io.loligo.runner.Verdict;
import io.loligo.runner.archive.JobArchive;
import io.loligo.runner.store.NewRun;
import io.loligo.runner.store.Origins;
import io.loligo.runner.store.Store;
import java.io.IOException;
import java.net.Socket;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WebServerTest {
    private static final String TOKEN = "open-sesame";

    @TempDir
    Path directory;

    private Store store;
    private WebServer server;

    @BeforeEach
    void start() {
        store = new Store(directory.resolve("store.db"));
        store.journal()
                .begin(new NewRun(
                        "a run",
                        "suite",
                        "ann",
                        directory,
                        new Origins("", "scope", "teardown", Optional.empty(), Optional.empty(), List.of()),
                        List.of(new Job("<b>job</b>", List.of(), Mapping.EMPTY))));
        server = new WebServer(store, "127.0.0.1", 0, TOKEN);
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

    @Test
    void textFromAJobStaysText() throws Exception {
        store.journal().record("a run", 1, new Event.Judged(new Verdict.Failed("<script>", "<img>"), Duration.ZERO));
        assertThat(get("/runs/a%20run/jobs/1").body())
                .contains("&lt;b&gt;job", "&lt;script&gt;", "&lt;img&gt;")
                .doesNotContain("<b>job", "<script>", "<img>");
    }

    @Test
    void theLogGoesOnFromWhereTheReaderStopped() throws Exception {
        Files.writeString(
                Files.createDirectory(directory.resolve("1")).resolve(JobArchive.LOG), "one\ntwo\nunfinished");
        HttpResponse<String> rest = get("/runs/a%20run/jobs/1/log?from=4");
        assertThat(rest.body()).isEqualTo("two\n");
        assertThat(rest.headers().firstValue("Loligo-End")).contains("8");
    }

    @ParameterizedTest
    @CsvSource({
        "/runs/none, 404",
        "/runs/a%20run/jobs/2, 404",
        "/runs/a%20run/jobs/x, 404",
        "/runs/a%20run/jobs/1/log?from=-1, 400"
    })
    void aWrongAddressIsRefused(String path, int status) throws Exception {
        assertThat(get(path).statusCode()).isEqualTo(status);
    }

    @Test
    void anotherSitesNameForLoopbackIsRefused() throws IOException {
        try (Socket socket = new Socket("127.0.0.1", server.url().getPort())) {
            socket.getOutputStream().write("GET / HTTP/1.0\r\nHost: elsewhere.example\r\n\r\n".getBytes(UTF_8));
            assertThat(new String(socket.getInputStream().readAllBytes(), UTF_8))
                    .contains(" 403 ")
                    .doesNotContain("a run");
        }
    }

    @Test
    void offLoopbackEveryVisitorNeedsTheToken() throws Exception {
        Guard guard = new Guard(false, TOKEN);
        io.javalin.Javalin guarded = io.javalin.Javalin.create(config -> {
                    config.routes.before(guard::admit);
                    config.routes.get("/", request -> request.result("inside"));
                    config.routes.exception(Refusal.class, (refusal, request) -> request.status(refusal.status));
                })
                .start("127.0.0.1", 0);
        try {
            String front = "http://127.0.0.1:" + guarded.port() + "/";
            assertThat(get(front + "?token=guess").statusCode()).isEqualTo(401);
            assertThat(get(front + guard.query()).body()).isEqualTo("inside");
        } finally {
            guarded.stop();
        }
    }
}

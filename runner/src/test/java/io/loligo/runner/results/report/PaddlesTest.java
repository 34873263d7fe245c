package io.loligo.runner.results.report;

import static com.github.tomakehurst.wiremock.client.WireMock.okJson;
import static com.github.tomakehurst.wiremock.client.WireMock.status;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.github.tomakehurst.wiremock.WireMockServer;
import com.github.tomakehurst.wiremock.client.WireMock;
import com.github.tomakehurst.wiremock.core.WireMockConfiguration;
import io.loligo.facets.job.Job;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.YamlReader;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.SshAddress;
import io.loligo.runner.Event;
import io.loligo.runner.Status;
import io.loligo.runner.results.ArchivedRun;
import io.loligo.runner.store.NewRun;
import io.loligo.runner.store.RunInfo;
import io.loligo.runner.store.RunPlacement;
import io.loligo.runner.store.Store;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PaddlesTest {
    private static final String JOBS = "/runs/run/jobs/";

    private final WireMockServer server = new WireMockServer(
            WireMockConfiguration.options().bindAddress("127.0.0.1").dynamicPort());

    @TempDir
    Path directory;

    private Store store;
    private Paddles paddles;

    @BeforeEach
    void start() {
        server.start();
        server.stubFor(WireMock.post(JOBS).willReturn(okJson("{}")));
        store = new Store(directory.resolve("store.db"));
        Job job = new Job(
                "a job",
                List.of(),
                Mapping.EMPTY.with("os_version", "9.stream-and-much-more").with("seed", 1L << 40));
        store.journal()
                .begin(new NewRun(
                        "run",
                        new RunInfo("s", "main", "ann"),
                        directory,
                        new RunPlacement("cloud", "scope", "", Optional.empty(), Optional.empty(), List.of()),
                        List.of(job, job, job)));
        paddles = new Paddles("http://127.0.0.1:" + server.port(), store);
    }

    @AfterEach
    void stop() {
        store.close();
        server.stop();
    }

    private List<Mapping> posted() {
        return server.findAll(WireMock.postRequestedFor(WireMock.urlEqualTo(JOBS))).stream()
                .map(request ->
                        YamlReader.parse(request.getBodyAsString(), "body").asMapping("it"))
                .toList();
    }

    @Test
    void aRefusedJobBlocksNoOtherAndValuesFitTheirColumns() {
        server.stubFor(WireMock.post(JOBS)
                .withRequestBody(WireMock.containing("\"job_id\":\"1\""))
                .willReturn(status(400)));

        assertThatThrownBy(() -> paddles.begin(store.runs().find("run"))).hasMessageContaining("refused job 1");

        assertThat(posted()).map(job -> job.text("job_id").orElseThrow()).containsExactly("1", "1", "2", "3");
        assertThat(posted().get(2).text("os_version")).contains("9.stream-and-muc");
        assertThat(posted().get(2).has("seed")).isFalse();
    }

    @Test
    void aJobRunsBeforeItWaitsAndACloudsServersAreNoNodesOfTheLab() throws Exception {
        Machine machine = new Machine(
                "id", "server", new SshAddress("ubuntu", "192.0.2.1", 22), "", "", List.of(), Machine.Kind.CREATED);
        store.journal().record("run", 1, new Event.Entered(Status.BOOTING, ""));
        store.journal().record("run", 1, new Event.Booted(List.of(machine), List.of(List.of())));

        paddles.changed(store.runs().find("run"), store.jobs().get("run", 1).orElseThrow());

        assertThat(posted()).map(job -> job.text("status").orElseThrow()).containsExactly("running", "waiting");
        assertThat(posted().get(1).mapping("targets").keys()).isEmpty();
    }

    @Test
    void anArchivedJobIsPostedIfTheServerLacksItWithItsTimeInTheServersZone() throws Exception {
        for (String id : List.of("1", "2")) {
            Path job = Files.createDirectories(directory.resolve("old/run/" + id));
            Files.writeString(job.resolve("config.yaml"), "description: a job");
            Files.setLastModifiedTime(
                    Files.writeString(job.resolve("teuthology.log"), ""),
                    FileTime.from(Instant.parse("2024-01-01T12:00:00Z")));
        }
        server.stubFor(WireMock.head(WireMock.urlEqualTo("/runs/run/")).willReturn(status(200)));
        server.stubFor(WireMock.get(JOBS + "?fields=job_id").willReturn(okJson("[{\"job_id\": \"1\"}]")));
        server.stubFor(WireMock.get(JOBS + "2/").willReturn(okJson("{\"updated\": \"2024-01-01 17:00:00\"}")));

        paddles.post(
                paddles.unknownAmong(
                        ArchivedRun.read(directory.resolve("old/run")).jobs(), "run"),
                "run",
                false);

        assertThat(posted())
                .map(job -> job.text("job_id").orElseThrow() + " "
                        + job.text("updated").orElseThrow())
                .containsExactly("2 2024-01-01 12:00:00", "2 2024-01-01 07:00:00");
    }
}

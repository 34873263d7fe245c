package io.loligo.provisioner.openstack;

import static com.github.tomakehurst.wiremock.client.WireMock.aResponse;
import static com.github.tomakehurst.wiremock.client.WireMock.any;
import static com.github.tomakehurst.wiremock.client.WireMock.anyUrl;
import static com.github.tomakehurst.wiremock.client.WireMock.request;
import static com.github.tomakehurst.wiremock.client.WireMock.urlPathMatching;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.github.tomakehurst.wiremock.WireMockServer;
import com.github.tomakehurst.wiremock.client.ResponseDefinitionBuilder;
import com.github.tomakehurst.wiremock.core.WireMockConfiguration;
import com.github.tomakehurst.wiremock.extension.ResponseTransformerV2;
import com.github.tomakehurst.wiremock.http.HttpHeaders;
import com.github.tomakehurst.wiremock.http.Response;
import com.github.tomakehurst.wiremock.stubbing.Scenario;
import com.github.tomakehurst.wiremock.stubbing.ServeEvent;
import com.github.tomakehurst.wiremock.verification.LoggedRequest;
import io.loligo.facets.job.Requirements;
import io.loligo.facets.job.Sizing;
import io.loligo.facets.site.CloudSettings;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.YamlReader;
import io.loligo.provisioner.Lease;
import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.OperatingSystem;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.RunMark;
import io.loligo.provisioner.local.LocalCloud;
import io.loligo.provisioner.openstack.login.CloudAccounts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.UnaryOperator;

/** The local cloud behind WireMock, which records the requests and can answer some of them wrongly. */
final class WatchedCloud implements AutoCloseable {
    static final RunMark RUN = RunMark.of("run one", "id1");

    static final String LOGIN_KEY = "ssh-ed25519 AAAAlogin";

    final WireMockServer proxy = new WireMockServer(WireMockConfiguration.options()
            .bindAddress("127.0.0.1")
            .dynamicPort()
            .preserveHostHeader(true)
            .containerThreads(40)
            .extensions(new Rewriter()));
    final LocalCloud local;
    final Heard heard = new Heard();
    final Path accountFile;

    private final Map<String, UnaryOperator<Response>> rewrites = new ConcurrentHashMap<>();

    private final class Rewriter implements ResponseTransformerV2 {
        @Override
        public Response transform(Response response, ServeEvent event) {
            Response result = response;
            for (Map.Entry<String, UnaryOperator<Response>> rewrite : rewrites.entrySet()) {
                result = (event.getRequest().getMethod() + " "
                                        + event.getRequest().getUrl())
                                .matches(rewrite.getKey())
                        ? rewrite.getValue().apply(result)
                        : result;
            }
            return result;
        }

        @Override
        public String getName() {
            return "rewriter";
        }
    }

    /** What a job is told on the way to its machines. */
    static final class Heard implements Provisioner.Progress {
        final List<String> lines = new CopyOnWriteArrayList<>();

        @Override
        public void waiting(String forWhat) {
            lines.add("waiting " + forWhat);
        }

        @Override
        public void booting(String what) {
            lines.add("booting " + what);
        }

        @Override
        public void note(String text) {
            lines.add(text);
        }

        @Override
        public void evicted(List<String> machineIds, String why) {
            lines.add(why);
        }

        @Override
        public void console(String machine, String log) {
            lines.add("console " + machine);
        }
    }

    WatchedCloud(Path directory, LocalCloud.Settings settings) throws IOException {
        local = new LocalCloud(directory, 0, settings);
        proxy.start();
        proxy.stubFor(any(anyUrl())
                .atPriority(10)
                .willReturn(aResponse().proxiedFrom(local.url().toString())));
        accountFile = Files.writeString(
                directory.resolve("watched.yaml"),
                Files.readString(directory.resolve("clouds.yaml"))
                        .replace(local.url().toString(), "http://127.0.0.1:" + proxy.port()));
    }

    Cloud enter(String cluster, String owner) throws InterruptedException {
        return new Cloud(
                CloudAccounts.fromFile(accountFile, Optional.empty()).orElseThrow(), cluster, Optional.of(owner));
    }

    Cloud enter() throws InterruptedException {
        return enter("team", "ann");
    }

    Provisioner provisioner() throws InterruptedException {
        return provisioner(options());
    }

    Provisioner provisioner(BootOptions options) throws InterruptedException {
        return enter().provisioner(options);
    }

    Lease acquire(Provisioner provisioner, MachineRequest request) throws InterruptedException {
        return provisioner.awaitReservation(request, heard).acquire(heard);
    }

    /** The first job, with the site's {@code openstack} section and the job's entry. */
    Lease acquire(String site, int nodes, String entry) throws InterruptedException {
        return acquire(provisioner(options(site, Duration.ofSeconds(30))), job(1, nodes, entry));
    }

    /** Changes the real replies to the requests whose method and URL match. */
    void rewrite(String request, UnaryOperator<String> body) {
        rewrites.put(
                request,
                reply -> Response.Builder.like(reply)
                        .but()
                        .body(body.apply(reply.getBodyAsString()))
                        .headers(new HttpHeaders(reply.getHeaders().all().stream()
                                .filter(header -> !header.keyEquals("Content-Length"))
                                .toList()))
                        .build());
    }

    /** The next such request takes effect, but its client hears only of a time-out. */
    void loseReply(String request) {
        AtomicBoolean lost = new AtomicBoolean();
        rewrites.put(
                request,
                reply -> lost.getAndSet(true)
                        ? reply
                        : Response.response().status(504).build());
    }

    static BootOptions options() {
        return options("{}", Duration.ofSeconds(30));
    }

    static BootOptions options(String site, Duration timeout) {
        return new BootOptions(
                Optional.empty(),
                CloudSettings.of(YamlReader.parse(site, "site.yaml").asMapping("it")),
                new BootOptions.Login("ubuntu", Optional.of("myself"), LOGIN_KEY, Optional.empty()),
                timeout,
                Duration.ZERO,
                Optional.empty());
    }

    /** The entry is as under a job's {@code openstack}. */
    static MachineRequest job(int id, int nodes, String entry) {
        Mapping config =
                YamlReader.parse("openstack: [" + entry + "]", "job.yaml").asMapping("the job");
        return new MachineRequest(
                RUN,
                id,
                1,
                Collections.nCopies(
                        nodes, Sizing.of(config, Requirements.BUILT_IN).of(List.of())),
                OperatingSystem.of(config));
    }

    /** Gives the next such request this answer, without passing it on. */
    void answerOnce(String method, String path, ResponseDefinitionBuilder answer) {
        proxy.stubFor(request(method, urlPathMatching(path))
                .inScenario(UUID.randomUUID().toString())
                .whenScenarioStateIs(Scenario.STARTED)
                .willSetStateTo("done")
                .willReturn(answer));
    }

    void answerAlways(String method, String path, ResponseDefinitionBuilder answer) {
        proxy.stubFor(request(method, urlPathMatching(path)).willReturn(answer));
    }

    /** The requests whose method and URL match, oldest first. */
    List<LoggedRequest> seen(String pattern) {
        List<LoggedRequest> requests = new ArrayList<>();
        proxy.getAllServeEvents().forEach(event -> requests.add(0, event.getRequest()));
        requests.removeIf(request -> !(request.getMethod() + " " + request.getUrl()).matches(pattern));
        return requests;
    }

    List<JsonNode> bodies(String pattern) throws IOException {
        List<JsonNode> bodies = new ArrayList<>();
        for (LoggedRequest request : seen(pattern)) {
            bodies.add(new ObjectMapper().readTree(request.getBody()));
        }
        return bodies;
    }

    @Override
    public void close() throws IOException {
        proxy.stop();
        local.close();
    }
}

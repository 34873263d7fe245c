package io.loligo.provisioner.openstack;

import static com.github.tomakehurst.wiremock.client.WireMock.aResponse;
import static com.github.tomakehurst.wiremock.client.WireMock.status;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.github.tomakehurst.wiremock.client.WireMock;
import com.github.tomakehurst.wiremock.http.Fault;
import io.loligo.provisioner.Lease;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.local.LocalCloud;
import io.loligo.provisioner.waiting.Concurrently;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The ways in which clouds fail. */
class FaultsTest {
    private static final String ONE_VOLUME = "{volumes: {count: 1}}";

    private WatchedCloud cloud;

    @BeforeEach
    void start(@TempDir Path directory) throws IOException {
        cloud = new WatchedCloud(directory, LocalCloud.Settings.DEFAULT);
    }

    @AfterEach
    void stop() throws IOException {
        cloud.close();
    }

    @ParameterizedTest
    @ValueSource(strings = {"servers", "volumes", "security-groups", "os-volume_attachments"})
    void aLostReplyMakesNoTwin(String collection) throws Exception {
        cloud.loseReply("POST.*/" + collection);

        cloud.acquire("{}", 1, ONE_VOLUME);

        assertThat(cloud.seen("POST.*/" + collection)).hasSize(1);
        assertThat(cloud.enter().inventory().of(any -> true)).hasSize(3);
    }

    @Test
    void passingRefusalsAreRetried() throws Exception {
        cloud.answerOnce("POST", ".*/servers", status(429).withHeader("Retry-After", "1"));
        cloud.answerOnce("POST", ".*/volumes", status(413).withBody("This request was rate-limited."));
        cloud.answerOnce("POST", ".*/os-volume_attachments", status(409));
        cloud.answerOnce("POST", ".*/os-volume_attachments", status(404));
        cloud.answerOnce("GET", ".*/servers/detail", aResponse().withFault(Fault.CONNECTION_RESET_BY_PEER));
        cloud.answerOnce("GET", ".*/volumes/detail", status(502));

        assertThat(cloud.acquire("{}", 1, ONE_VOLUME).machines().get(0).disks()).hasSize(1);

        assertThat(cloud.seen("POST.*/servers"))
                .map(request -> request.getLoggedDate().getTime())
                .satisfies(times -> assertThat(times.get(1) - times.get(0)).isGreaterThanOrEqualTo(1000));
    }

    @ParameterizedTest
    @ValueSource(ints = {400, 404, 409})
    void aWrongRequestFailsAtOnceInTheCloudsWords(int status) {
        cloud.answerAlways(
                "POST",
                ".*/servers",
                status(status).withBody("{\"error\": {\"message\": \"Multiple networks found\"}}"));

        assertThatThrownBy(() -> cloud.acquire("{}", 1, "{}")).hasMessageContaining("Multiple networks found");
        assertThat(cloud.seen("POST.*/servers")).hasSize(1);
    }

    @ParameterizedTest
    @CsvSource({"servers, 403", "volumes, 413"})
    void quotaThatOthersHaveTakenIsWaitedForWithNothingHeld(String collection, int status) throws Exception {
        cloud.answerOnce("POST", ".*/" + collection, status(status).withBody("Quota exceeded"));

        cloud.acquire("{}", 2, ONE_VOLUME);

        assertThat(cloud.heard.lines).contains("waiting quota: Quota exceeded");
        assertThat(cloud.enter().inventory().of(any -> true)).hasSize(5);
    }

    @Test
    void aServerInErrorIsReplacedAndThenReportedWithItsFaultAndConsole() {
        cloud.rewrite(
                "GET.*/servers/detail.*",
                body -> body.replace("\"ACTIVE\"", "\"ERROR\", \"fault\": {\"message\": \"No valid host\"}"));

        assertThatThrownBy(() -> cloud.acquire("{}", 1, ONE_VOLUME))
                .isInstanceOf(UnavailableException.class)
                .hasMessageContaining("No valid host");
        assertThat(cloud.seen("POST.*/servers")).hasSize(3);
        assertThat(cloud.heard.lines).anyMatch(line -> line.startsWith("console"));
        assertThat(cloud.local.isEmpty()).isTrue();
    }

    @Test
    void aServerThatStaysInBuildIsGivenUp() throws Exception {
        cloud.rewrite("GET.*/servers/detail.*", body -> body.replace("ACTIVE", "BUILD"));
        Provisioner impatient = cloud.provisioner(WatchedCloud.options("{}", Duration.ofMillis(300)));

        assertThatThrownBy(() -> cloud.acquire(impatient, WatchedCloud.job(1, 1, "{}")))
                .hasMessageContainingAll("was still BUILD", "--boot-timeout");
        assertThat(cloud.local.isEmpty()).isTrue();
    }

    @ParameterizedTest
    @CsvSource({"error, 2", "reserved, 1"})
    void aVolumeInErrorIsReplacedAndOneInAnUnknownStateAwaited(String state, int creations) throws Exception {
        AtomicInteger answers = new AtomicInteger();
        cloud.rewrite(
                "GET.*/volumes/detail",
                body -> body.contains("available") && answers.getAndIncrement() == 0
                        ? body.replace("available", state)
                        : body);

        cloud.acquire("{}", 1, ONE_VOLUME);

        assertThat(cloud.seen("POST.*/volumes")).hasSize(creations);
        assertThat(cloud.enter().volumes.fresh()).hasSize(1);
    }

    @Test
    void aDeleteThatIsAcceptedAndDoesNothingIsRepeated() throws Exception {
        Lease lease = cloud.acquire("{}", 1, ONE_VOLUME);
        cloud.answerOnce("DELETE", ".*/servers/.*", status(204));

        lease.destroy();

        assertThat(cloud.local.isEmpty()).isTrue();
        assertThat(cloud.seen("DELETE.*/volumes/.*"))
                .as("not while it is attached")
                .hasSize(1);
    }

    @Test
    void anExpiredTokenIsRenewedOnceForAllThreads() throws Exception {
        Cloud entered = cloud.enter();
        String stale = cloud.proxy
                .getAllServeEvents()
                .get(0)
                .getResponse()
                .getHeaders()
                .getHeader("X-Subject-Token")
                .firstValue();
        cloud.proxy.stubFor(WireMock.any(WireMock.anyUrl())
                .withHeader("X-Auth-Token", WireMock.equalTo(stale))
                .willReturn(status(401)));

        assertThat(Concurrently.map(Collections.nCopies(8, entered), each -> each.nova.flavors()))
                .allMatch(flavors -> !flavors.isEmpty());
        assertThat(cloud.seen("POST /identity.*")).hasSize(2);
    }

    @Test
    void aWrongEndpointIsNotTakenForAnEmptyCloud() throws Exception {
        cloud.answerAlways("GET", "/network/.*", status(404));

        assertThatThrownBy(() -> cloud.enter().inventory()).hasMessageContaining("404");
    }
}

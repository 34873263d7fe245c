package io.loligo.provisioner.openstack;

import static com.github.tomakehurst.wiremock.client.WireMock.okJson;
import static com.github.tomakehurst.wiremock.client.WireMock.status;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.hash.Hashing;
import io.loligo.facets.job.Requirements;
import io.loligo.provisioner.Lease;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.OperatingSystem;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.local.LocalCloud;
import io.loligo.provisioner.openstack.api.Labels;
import io.loligo.provisioner.system.ProcessMark;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.assertj.core.api.Assertions;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The ways in which clouds differ. */
class AnyCloudTest {
    @TempDir
    Path directory;

    private WatchedCloud cloud;

    @BeforeEach
    void start() throws IOException {
        cloud = new WatchedCloud(directory, new LocalCloud.Settings(-1, -1, -1, -1, -1, Duration.ZERO));
    }

    @AfterEach
    void stop() throws IOException {
        cloud.close();
    }

    @Test
    void aFlavorWithNoDiskBootsFromAMarkedVolumeOfTheSizeAskedFor() throws Exception {
        Lease lease = cloud.acquire("flavor: [absent, '.*diskless']", 1, "{machine: {disk: 30}}");

        assertThat(cloud.bodies("POST.*/volumes").get(0).get("volume").toString())
                .contains("\"size\":30", "\"imageRef\":\"local\"", "loligo-job");
        assertThat(cloud.bodies("POST.*/servers")
                        .get(0)
                        .at("/server/block_device_mapping_v2/0/delete_on_termination")
                        .asBoolean())
                .isTrue();
        lease.destroy();
        assertThat(cloud.local.isEmpty()).isTrue();
    }

    @Test
    void withNoVolumesGroupsOrConsoleOnlyJobsThatNeedVolumesAreRefused() throws Exception {
        cloud.rewrite("POST /identity.*", body -> body.replace("volumev3", "other"));
        cloud.answerAlways("GET", ".*/security-groups", status(404));

        assertThatThrownBy(() -> cloud.provisioner().check(List.of(WatchedCloud.job(1, 1, "{volumes: {count: 1}}"))))
                .hasMessageContaining("no volume service");
        cloud.acquire("{}", 1, "{}");
        assertThat(cloud.bodies("POST.*/servers").get(0).get("server").has("security_groups"))
                .isFalse();
        cloud.enter().tearDown(any -> true, gone -> {});
        assertThat(cloud.local.isEmpty()).isTrue();
    }

    @Test
    void theCatalogIsReadByTypeAndAgainAtEachLogin() throws Exception {
        cloud.rewrite(
                "POST /identity.*",
                body -> body.replace("volumev3", "block-storage")
                        .replace(
                                "\"catalog\":[",
                                "\"catalog\":[{\"type\":\"volumev2\",\"endpoints\":[{\"interface\":\"public\",\"region_id\":\"local\",\"url\":\"http://127.0.0.1:1\"}]},"));
        Cloud entered = cloud.enter();
        assertThat(entered.volumes.fresh()).isEmpty();

        cloud.rewrite("POST /identity.*", body -> body.replace("/compute/v2.1", "/moved/v2.1"));
        cloud.answerOnce("GET", "/volume/.*", status(401));
        entered.volumes.fresh();

        assertThatThrownBy(entered.nova::flavors).hasMessageContaining("/moved/v2.1/flavors");
    }

    @Test
    void severalNetworksAreListedBeforeAnythingIsMade() {
        cloud.answerAlways(
                "GET",
                ".*/networks",
                okJson("{\"networks\": [{\"id\": \"1\", \"name\": \"a\"}, {\"id\": \"2\", \"name\": \"b\"}]}"));

        assertThatThrownBy(() -> cloud.provisioner().check(List.of(WatchedCloud.job(1, 1, "{}"))))
                .hasMessageContaining("several networks: a, b. Choose one with --network");
    }

    @Test
    void behindARouterEachServerGetsAMarkedFloatingAddress() throws Exception {
        cloud.answerAlways(
                "GET",
                ".*/routers",
                okJson("{\"routers\": [{\"id\": \"r\", \"external_gateway_info\": {\"network_id\": \"outside\"}}]}"));
        cloud.answerAlways("GET", ".*/ports", okJson("{\"ports\": [{\"id\": \"p\"}]}"));
        cloud.answerAlways("POST", ".*/floatingips", okJson("{\"floatingip\": {\"id\": \"f\"}}"));
        cloud.answerAlways(
                "GET",
                ".*/floatingips",
                okJson("{\"floatingips\": [{\"id\": \"f\", \"floating_ip_address\": \"127.0.0.9\"}]}"));

        Machine machine = cloud.acquire("{}", 1, "{}").machines().get(0);

        assertThat(machine.ssh().host()).isEqualTo("127.0.0.9").isNotEqualTo(machine.address());
        assertThat(cloud.bodies("POST.*/floatingips").get(0).toString())
                .contains("\"floating_network_id\":\"outside\"", "\"port_id\":\"p\"", "loligo-owner=ann");
    }

    @Test
    void theSitesChoicesReachTheRequests() throws Exception {
        cloud.answerAlways(
                "GET", ".*/os-availability-zone", okJson("{\"availabilityZoneInfo\": [{\"zoneName\": \"east\"}]}"));
        cloud.answerAlways("GET", ".*/types", okJson("{\"volume_types\": [{\"name\": \"fast\"}]}"));
        cloud.rewrite(
                "GET.*/servers/detail.*",
                body -> body.replace("\"loopback\":[", "\"loopback\":[{\"addr\":\"::1\",\"version\":6},"));
        Path userData = Files.writeString(directory.resolve("user-data"), "#cloud-config\nruncmd: ['id {username}']\n");

        Lease lease = cloud.acquire(
                "{availability-zone: east, volume-type: fast, allow-from: 192.0.2.0/24, ipv6: true, user-data: "
                        + userData + "}",
                1,
                "{volumes: {count: 1}}");

        JsonNode server = cloud.bodies("POST.*/servers").get(0).get("server");
        assertThat(lease.machines().get(0).address()).isEqualTo("::1");
        assertThat(server.get("availability_zone").asText()).isEqualTo("east");
        assertThat(new String(Base64.getDecoder().decode(server.get("user_data").asText()), UTF_8))
                .contains("id ubuntu", WatchedCloud.LOGIN_KEY);
        assertThat(cloud.bodies("POST.*/volumes").get(0).toString())
                .contains("\"volume_type\":\"fast\"", "\"availability_zone\":\"east\"");
        assertThat(cloud.bodies("POST.*-rules").toString())
                .contains("192.0.2.0/24")
                .doesNotContain("0.0.0.0/0");
        assertThatThrownBy(() -> cloud.acquire("volume-type: fats", 1, "{}"))
                .hasMessageContaining("Did you mean 'fast'?");
    }

    @Test
    void manyServersAreListedWholeByOneSharedPollWithNoMicroversion() throws Exception {
        cloud.acquire("{}", 210, "{}");

        assertThat(cloud.enter().servers.fresh()).hasSize(210);
        assertThat(cloud.seen("GET.*/servers/detail")).hasSizeLessThan(105);
        assertThat(cloud.seen("GET.*/(servers|flavors|images)/(?!detail).*")).isEmpty();
        assertThat(cloud.seen(".* /compute.*"))
                .noneMatch(request -> request.getAllHeaderKeys()
                        .toString()
                        .toLowerCase(Locale.ROOT)
                        .contains("api-version"));
    }

    @Test
    void bootsAreCappedAndPaced() throws Exception {
        BootOptions usual = WatchedCloud.options("max-boots: 1", Duration.ofSeconds(30));

        cloud.acquire(
                cloud.provisioner(new BootOptions(
                        usual.image(),
                        usual.cloud(),
                        usual.login(),
                        usual.timeout(),
                        Duration.ofSeconds(1),
                        Optional.empty())),
                WatchedCloud.job(1, 2, "{}"));

        assertThat(cloud.seen(".*/servers(/detail)?"))
                .map(request -> request.getMethod().getName())
                .containsSubsequence("POST", "GET", "POST");
        assertThat(cloud.seen("POST.*/servers"))
                .map(request -> request.getLoggedDate().getTime())
                .satisfies(times -> assertThat(times.get(1) - times.get(0)).isGreaterThan(500));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aMissingImageIsStreamedAndPublishedOnlyIfItsChecksumIsRight(boolean right) throws Exception {
        cloud.answerAlways("POST", "/image/v2/images", okJson("{\"id\": \"new\"}"));
        cloud.answerAlways("PUT", ".*/new/file", status(204));
        cloud.answerAlways("PATCH", ".*/new", okJson("{}"));
        cloud.rewrite(
                "GET /image/v2/images\\?owner=local",
                body -> body.replace("[", "[{\"id\": \"new\", \"status\": \"active\"},"));
        String digest =
                Hashing.sha256().hashString(right ? "disk" : "other", UTF_8).toString();
        Provisioner provisioner = cloud.provisioner(WatchedCloud.options(
                "images: {debian-12: {file: %s, sha256: '%s'}}"
                        .formatted(Files.writeString(directory.resolve("image"), "disk"), digest),
                Duration.ofSeconds(30)));
        List<MachineRequest> job = List.of(new MachineRequest(
                WatchedCloud.RUN,
                1,
                1,
                List.of(Requirements.BUILT_IN),
                new OperatingSystem(Optional.of("debian"), Optional.of("12"), "x86_64")));

        Throwable failure = Assertions.catchThrowable(() -> provisioner.prepare(job, cloud.heard));

        assertThat(String.valueOf(failure)).contains(right ? "null" : "not the one in the site file");
        assertThat(cloud.seen("PUT.*/file"))
                .singleElement()
                .matches(request ->
                        request.getBodyAsString().equals("disk") && !request.containsHeader("Content-Length"));
        assertThat(cloud.bodies("POST /image.*").get(0).toString())
                .contains("\"visibility\":\"private\"", "loligo-owner");
        assertThat(cloud.bodies("PATCH.*").toString().contains("teuthology-debian-12-x86_64"))
                .isEqualTo(right);
    }

    @Test
    void aRunOnAnotherHostIsAliveOnlyWhileItsHeartBeats() throws Exception {
        cloud.acquire("{}", 1, "{}");
        assertThat(cloud.enter().inventory().liveRuns(any -> true, note -> {})).containsExactly(WatchedCloud.RUN);
        cloud.rewrite("GET.*", body -> body.replace(ProcessMark.OWN, "other-1-1"));
        Cloud entered = cloud.enter();
        Inventory before = entered.inventory();
        assertThat(before.liveRuns(any -> true, note -> {}, Duration.ofMillis(100)))
                .isEmpty();

        entered.nova.addLabels(
                entered.servers.fresh().get(0).id(),
                new Labels(Map.of()).with(Labels.BEAT, Instant.now().plusSeconds(15)));

        assertThat(before.liveRuns(any -> true, note -> {}, Duration.ofSeconds(30)))
                .containsExactly(WatchedCloud.RUN);
    }
}

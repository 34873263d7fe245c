package io.loligo.provisioner.openstack;

import static com.github.tomakehurst.wiremock.client.WireMock.okJson;
import static com.github.tomakehurst.wiremock.client.WireMock.status;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.github.tomakehurst.wiremock.client.ResponseDefinitionBuilder;
import com.github.tomakehurst.wiremock.client.WireMock;
import com.github.tomakehurst.wiremock.verification.LoggedRequest;
import io.loligo.facets.yaml.Fields;
import io.loligo.provisioner.Lease;
import io.loligo.provisioner.ObjectStore;
import io.loligo.provisioner.local.LocalCloud;
import io.loligo.provisioner.waiting.ReportedWait;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Settings of a cloud's operator that change what the services answer. */
class OperatorSettingsTest {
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

    private static ResponseDefinitionBuilder refusal(int status, String words) {
        return status(status).withBody(Fields.json(Map.of("error", Map.of("message", words))));
    }

    @Test
    void aSoftDeletedServerIsDeletedForGood() throws Exception {
        Lease lease = cloud.acquire("{}", 1, "{}");
        cloud.answerOnce(
                "GET",
                ".*/servers/" + lease.machines().get(0).id(),
                okJson("{\"server\": {\"status\": \"SOFT_DELETED\"}}"));
        cloud.answerAlways("POST", ".*/action", status(202));

        lease.destroy();

        assertThat(cloud.bodies("POST.*/action")).singleElement().hasToString("{\"forceDelete\":null}");
    }

    @Test
    void aServerThatAListLeavesOutIsNotTakenForGone() throws Exception {
        Lease lease = cloud.acquire("{}", 1, "{}");
        cloud.answerAlways("GET", ".*/servers/detail", okJson("{\"servers\": []}"));

        lease.destroy();

        assertThat(cloud.local.isEmpty()).isTrue();
        cloud.answerAlways("GET", ".*/servers", okJson("{\"servers\": [{\"status\": \"UNKNOWN\"}]}"));
        assertThatThrownBy(() -> cloud.enter().requireAllServersVisible())
                .hasMessageContaining("1 server of the project cannot be looked at");
    }

    @Test
    void aLockedServerIsReportedAtOnce() throws Exception {
        Lease lease = cloud.acquire("{}", 1, ONE_VOLUME);
        cloud.answerAlways("DELETE", ".*/servers/.*", refusal(409, "Instance 1 is locked"));

        assertThatThrownBy(lease::destroy).hasMessageContainingAll("is locked", "still in-use");
    }

    @ParameterizedTest
    @CsvSource({
        "5e1f, /image/v2/images/5e1f",
        "team, /image/v2/images\\?visibility=community.*",
        "team, /image/v2/images\\?os_hidden=true.*"
    })
    void anImageOutsideTheUsualListIsFoundAndItsFileMustFitTheDisk(String wanted, String url) throws Exception {
        String image = "{\"id\": \"5e1f\", \"name\": \"team\", \"status\": \"active\", \"size\": 32212254721}";
        cloud.proxy.stubFor(WireMock.get(WireMock.urlMatching(url))
                .willReturn(okJson(url.contains("?") ? "{\"images\": [" + image + "]}" : image)));
        BootOptions usual = WatchedCloud.options("flavor: '.*diskless'", Duration.ofSeconds(30));

        Preflight plan = Preflight.of(
                cloud.enter(),
                new BootOptions(
                        Optional.of(wanted),
                        usual.cloud(),
                        usual.login(),
                        usual.timeout(),
                        Duration.ZERO,
                        Optional.empty()),
                List.of(WatchedCloud.job(1, 1, "{}")));

        assertThat(plan.kinds().get(0).machines()).endsWith("booting from a volume of 31 GB, image team");
    }

    private void allocateTheWholeQuotaOfAddresses(String description) {
        cloud.answerAlways(
                "GET",
                ".*/routers",
                okJson("{\"routers\": [{\"id\": \"r\", \"external_gateway_info\": {\"network_id\": \"out\"}}]}"));
        cloud.answerAlways("GET", ".*/ports", okJson("{\"ports\": [{\"id\": \"p\"}]}"));
        cloud.answerAlways("GET", ".*/quotas/.*", okJson("{\"quota\": {\"floatingip\": {\"limit\": 1, \"used\": 1}}}"));
        cloud.answerAlways("POST", ".*/floatingips", refusal(409, "Quota exceeded for resources: ['floatingip']."));
        cloud.answerAlways("PUT", ".*/floatingips/f", okJson("{}"));
        listAddress(Map.of("description", description));
    }

    private void listAddress(Map<String, String> more) {
        Map<String, Object> address = Fields.of(
                "id", "f", "floating_ip_address", "127.0.0.9", "floating_network_id", "out", "revision_number", 7);
        address.putAll(more);
        cloud.answerAlways("GET", ".*/floatingips", okJson(Fields.json(Map.of("floatingips", List.of(address)))));
    }

    @Test
    void anUnusedFloatingAddressIsBorrowedAndGivenBack() throws Exception {
        allocateTheWholeQuotaOfAddresses("");

        Lease lease = cloud.acquire("{}", 1, "{}");
        listAddress(Map.of("port_id", "p"));
        lease.destroy();

        assertThat(lease.machines().get(0).ssh().host()).isEqualTo("127.0.0.9");
        assertThat(cloud.bodies("PUT.*/floatingips/f"))
                .map(body -> body.at("/floatingip/port_id").asText())
                .containsExactly("p", "null");
        assertThat(cloud.seen("PUT.*/floatingips/f").get(0).getHeader("If-Match"))
                .isEqualTo("revision_number=7");
        assertThat(cloud.seen("DELETE.*/floatingips.*")).isEmpty();
    }

    @Test
    void anAddressThatIsSetAsideIsNeitherBorrowedNorWaitedFor() {
        allocateTheWholeQuotaOfAddresses("for the wiki");

        assertThatThrownBy(() -> cloud.provisioner().check(List.of(WatchedCloud.job(1, 1, "{}"))))
                .hasMessageContaining("whole quota is 0, without unused addresses");
    }

    @Test
    void aServerWithNoFloatingAddressNamesTheFlagsThatWouldReachIt() throws Exception {
        cloud.answerAlways("GET", ".*/routers", status(403));
        cloud.rewrite(
                "GET.*/networks",
                body -> body.replace("[", "[{\"id\": \"o\", \"name\": \"outside\", \"router:external\": true},"));

        Lease lease = cloud.acquire("{}", 1, "{}");

        assertThat(lease.adviceIfUnreachable(lease.machines().get(0)))
                .get()
                .asString()
                .contains("--floating-network (outside) or --jump-host");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "servers | 403 | Project p is over a limit for [Resource class:DISK_GB is over limit of 100 due to current usage 80 and delta 40]",
                "servers | 403 | Maximum number of ports exceeded",
                "security-group-rules | 409 | Quota exceeded for resources: [security_group_rule]."
            })
    void aFullQuotaIsWaitedForInAnyWords(String collection, int status, String words) throws Exception {
        cloud.answerOnce("POST", ".*/" + collection, refusal(status, words));

        assertThat(cloud.acquire("{}", 1, "{}").machines()).hasSize(1);
        assertThat(cloud.heard.lines).contains("waiting quota: " + words);
    }

    @Test
    void aQuotaThatShowsOnlyAsAServersFaultIsWaitedForToo() throws Exception {
        cloud.rewrite(
                "GET.*/servers/detail",
                body -> cloud.seen("POST.*/servers").size() > 1
                        ? body
                        : body.replace(
                                "\"ACTIVE\"", "\"ERROR\", \"fault\": {\"message\": \"Quota exceeded for ports\"}"));

        cloud.acquire("{}", 1, "{}");

        assertThat(cloud.heard.lines).anyMatch(line -> line.matches("waiting quota: .*Quota exceeded for ports"));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "servers | 403 | Project p is over a limit for [Resource class:VCPU is over limit of 4 due to current usage 0 and delta 8]",
                "volumes | 413 | VolumeLimitExceeded: Maximum number of volumes allowed (0) exceeded for quota volumes_premium."
            })
    void aQuotaThatCanNeverHoldTheJobIsAnErrorAtOnce(String collection, int status, String words) {
        cloud.answerAlways("POST", ".*/" + collection, refusal(status, words));

        assertThatThrownBy(() -> cloud.acquire("{}", 1, ONE_VOLUME)).hasMessageContaining("more than a whole quota");
        assertThat(cloud.seen("POST.*/" + collection)).hasSize(1);
        assertThat(cloud.local.isEmpty()).isTrue();
    }

    @Test
    void theQuotaOfTheVolumeTypeIsCheckedBeforeAnythingIsMade() {
        cloud.answerAlways("GET", ".*/types/default", okJson("{\"volume_type\": {\"name\": \"premium\"}}"));
        cloud.answerAlways(
                "GET",
                ".*/os-quota-sets/.*",
                okJson("{\"quota_set\": {\"volumes_premium\": {\"limit\": 0, \"in_use\": 0}}}"));

        assertThatThrownBy(() -> cloud.provisioner().check(List.of(WatchedCloud.job(1, 1, ONE_VOLUME))))
                .hasMessageContaining("whole quota is 0 for the --volume-type premium");
    }

    @Test
    void aVolumeIsMadeAgainInItsServersZoneOrElseTheFlagIsNamed() throws Exception {
        ResponseDefinitionBuilder otherZone =
                refusal(400, "Instance 1 and volume 2 are not in the same availability_zone.");
        cloud.rewrite(
                "GET.*/servers/detail",
                body -> body.replace("\"status\"", "\"OS-EXT-AZ:availability_zone\": \"west\", \"status\""));
        cloud.answerOnce("POST", ".*/os-volume_attachments", otherZone);
        assertThatThrownBy(() -> cloud.acquire("{}", 1, ONE_VOLUME)).hasMessageContaining("--availability-zone");

        cloud.answerAlways(
                "GET",
                "/volume/.*/os-availability-zone",
                okJson("{\"availabilityZoneInfo\": [{\"zoneName\": \"west\"}]}"));
        cloud.answerOnce("POST", ".*/os-volume_attachments", otherZone);
        cloud.acquire("{}", 1, ONE_VOLUME);

        assertThat(cloud.bodies("POST.*/volumes"))
                .map(body -> body.at("/volume/availability_zone").asText(""))
                .containsExactly("", "", "west");
        assertThat(cloud.enter().volumes.fresh()).hasSize(1);
    }

    @Test
    void aMultiattachVolumeIsAttachedWithItsMicroversion() throws Exception {
        cloud.proxy.stubFor(WireMock.post(WireMock.urlMatching(".*/os-volume_attachments"))
                .withHeader("OpenStack-API-Version", WireMock.absent())
                .willReturn(refusal(
                        400, "Multiattach volumes are only supported starting with compute API version 2.60.")));

        assertThat(cloud.acquire("{}", 1, ONE_VOLUME).machines().get(0).disks()).hasSize(1);
    }

    @Test
    void whatThePolicyForbidsIsDoneWithout() throws Exception {
        cloud.answerAlways(
                "POST", ".*/security-groups", refusal(403, "rule:create_security_group is disallowed by policy"));
        cloud.answerAlways("GET", ".*/limits", status(403));

        cloud.acquire("{}", 1, ONE_VOLUME);

        assertThat(cloud.heard.lines).anyMatch(line -> line.contains("default group"));
    }

    @Test
    void aServerThatSwitchesItselfOffIsNotWaitedFor() {
        cloud.rewrite("GET.*/servers/detail.*", body -> body.replace("ACTIVE", "SHUTOFF"));

        assertThatThrownBy(() -> cloud.acquire("{}", 1, "{}")).hasMessageContaining("it went to the state SHUTOFF");
    }

    @Test
    void aLongWaitSaysWhatItLastSaw() throws Exception {
        List<String> reports = new CopyOnWriteArrayList<>();
        cloud.rewrite(
                "GET.*/servers/detail",
                body -> reports.stream().anyMatch(report -> report.contains("BUILD"))
                        ? body
                        : body.replace("ACTIVE", "BUILD"));

        try (ReportedWait.Scope scope = ReportedWait.reportTo(reports::add, Duration.ofMillis(50))) {
            cloud.acquire("{}", 1, "{}");
        }

        assertThat(reports)
                .anyMatch(report -> report.matches(
                        "Still waiting for server team-\\S+ to be ready, after \\d+s. Last seen: BUILD."));
    }

    @ParameterizedTest
    @CsvSource({"413, Your request is too large.", "400, EntityTooLarge"})
    void aFileThatIsTooLargeForOneObjectGoesInSegments(int status, String words, @TempDir Path directory)
            throws Exception {
        ObjectStore store = cloud.enter().objectStore().orElseThrow();
        store.create("c", ObjectStore.Access.PRIVATE);
        cloud.proxy.stubFor(
                WireMock.put("/objects/c/core").willReturn(status(status).withBody(words)));
        cloud.answerAlways("HEAD", "/objects/c/core", status(200).withHeader("X-Static-Large-Object", "True"));

        store.put("c", "core", Files.writeString(directory.resolve("core"), "0123456789"), "text/plain");

        assertThat(cloud.seen("PUT.*/.segments/.*"))
                .map(LoggedRequest::getBodyAsString)
                .containsExactly("012345", "6789");
        assertThat(cloud.bodies("PUT.*multipart-manifest=put").get(0).findValuesAsText("path"))
                .containsExactly("/c/.segments/core/0", "/c/.segments/core/1");
    }
}

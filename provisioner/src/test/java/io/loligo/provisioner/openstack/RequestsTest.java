package io.loligo.provisioner.openstack;

import static com.github.tomakehurst.wiremock.client.WireMock.okJson;
import static com.github.tomakehurst.wiremock.client.WireMock.status;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.loligo.facets.InputException;
import io.loligo.provisioner.Lease;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.local.LocalCloud;
import io.loligo.provisioner.openstack.api.Labels;
import io.loligo.provisioner.openstack.api.Resource;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What is sent to a cloud to boot, attach and delete. */
class RequestsTest {
    private static final String MARKS =
            "{\"loligo-owner\":\"ann\",\"loligo-cluster\":\"team\",\"loligo-run\":\"run one\",\"loligo-job\":\"7\",\"loligo-id\":\"id1\"}";

    private WatchedCloud cloud;

    @BeforeEach
    void start(@TempDir Path directory) throws IOException {
        cloud = new WatchedCloud(directory, LocalCloud.Settings.DEFAULT);
    }

    @AfterEach
    void stop() throws IOException {
        cloud.close();
    }

    private Lease acquire(int nodes, String entry) throws InterruptedException {
        return cloud.acquire(cloud.provisioner(), WatchedCloud.job(7, nodes, entry));
    }

    @Test
    void aBootNamesTheSmallestFittingFlavorAndCarriesTheMarksAndBothKeys() throws Exception {
        acquire(2, "{machine: {cpus: 2}}");

        List<JsonNode> boots = cloud.bodies("POST .*/servers");
        assertThat(boots).hasSize(2);
        JsonNode server = boots.get(0).get("server");
        assertThat(server.get("flavorRef").asText()).isEqualTo("local.large");
        assertThat(server.get("imageRef").asText()).isEqualTo("local");
        assertThat(server.at("/networks/0/uuid").asText()).isEqualTo("loopback");
        assertThat(server.get("key_name").asText()).isEqualTo("myself");
        assertThat(server.get("metadata").properties())
                .containsAll(new ObjectMapper().readTree(MARKS).properties());
        assertThat(new String(Base64.getDecoder().decode(server.get("user_data").asText()), UTF_8))
                .contains(WatchedCloud.LOGIN_KEY);
    }

    @Test
    void theGroupAdmitsSshFromOutsideAndEverythingFromItsMembers() throws Exception {
        acquire(1, "{}");

        String group = cloud.bodies("POST .*/servers")
                .get(0)
                .at("/server/security_groups/0/name")
                .asText();
        assertThat(cloud.bodies("POST .*/security-groups")
                        .get(0)
                        .at("/security_group/description")
                        .asText())
                .startsWith("loligo-owner=ann loligo-cluster=team loligo-run=run%20one loligo-job=all");
        assertThat(cloud.bodies("POST .*/security-group-rules").stream().map(body -> body.get("security_group_rule")))
                .allMatch(rule -> rule.get("security_group_id").asText().equals(group))
                .map(rule -> rule.path("port_range_max").asText("any") + " from "
                        + rule.path("remote_ip_prefix")
                                .asText(rule.path("remote_group_id").asText()))
                .containsOnly("22 from 0.0.0.0/0", "22 from ::/0", "any from " + group);
    }

    @Test
    void eachVolumeIsMarkedAndAttachedAndKnownByItsSerial() throws Exception {
        Machine machine =
                acquire(1, "{volumes: {count: 2, size: 3}}").machines().get(0);

        JsonNode marks = new ObjectMapper().readTree(MARKS);
        assertThat(cloud.bodies("POST .*/volumes"))
                .map(body -> tuple(
                        body.at("/volume/size").asInt(),
                        ((ObjectNode) body.at("/volume/metadata")).without(List.of(Labels.PROCESS, Labels.BEAT))))
                .containsExactly(tuple(3, marks), tuple(3, marks));
        assertThat(cloud.bodies("POST .*/servers/" + machine.id() + "/os-volume_attachments"))
                .map(body -> body.at("/volumeAttachment/volumeId").asText())
                .isEqualTo(machine.disks().stream().map(Machine.Disk::volumeId).toList())
                .hasSize(2);
    }

    @Test
    void aTeardownDeletesByIdServersFirstAndSparesOtherClustersAndOwners() throws Exception {
        String ours = acquire(1, "{volumes: {count: 1}}").machines().get(0).id();
        for (Cloud other : List.of(cloud.enter("team", "bob"), cloud.enter("other", "ann"))) {
            cloud.acquire(other.provisioner(WatchedCloud.options()), WatchedCloud.job(7, 1, "{}"));
        }

        List<Resource> gone = new ArrayList<>();
        cloud.enter().tearDown(any -> true, gone::add);

        assertThat(gone).extracting(Resource::kind).containsExactly("server", "volume", "security group");
        assertThat(cloud.seen("DELETE .*"))
                .map(request -> request.getUrl())
                .containsExactly(
                        "/compute/v2.1/servers/" + ours,
                        "/volume/v3/volumes/" + gone.get(1).id(),
                        "/network/v2.0/security-groups/" + gone.get(2).id());
        assertThat(cloud.enter().neighbours()).hasSize(2);
    }

    @Test
    void aRefusedDeleteIsNotTakenForSuccess() throws Exception {
        Lease lease = acquire(1, "{}");
        cloud.answerOnce("DELETE", ".*/servers/.*", status(503));
        cloud.answerOnce("DELETE", ".*/servers/.*", status(409));

        lease.destroy();

        assertThat(cloud.seen("DELETE .*/servers/.*")).hasSize(3);
        assertThat(cloud.local.isEmpty()).isTrue();
    }

    @Test
    void aRefusedBootLeavesNoVolumeBehind() {
        cloud.answerAlways(
                "POST", ".*/servers", status(400).withBody("{\"badRequest\": {\"message\": \"No such luck\"}}"));

        assertThatThrownBy(() -> acquire(2, "{volumes: {count: 2}}"))
                .isInstanceOf(UnavailableException.class)
                .hasMessageContaining("No such luck");
        assertThat(cloud.local.isEmpty()).isTrue();
    }

    @Test
    void theCheckFindsWhatCanNeverWorkAndCreatesNothing() throws Exception {
        cloud.answerAlways("GET", ".*/os-keypairs/myself", status(404));
        cloud.answerAlways("GET", ".*/os-keypairs", okJson("{\"keypairs\": [{\"keypair\": {\"name\": \"myslef\"}}]}"));
        List<MachineRequest> jobs =
                List.of(WatchedCloud.job(1, 1, "{machine: {ram: 1T}}"), WatchedCloud.job(2, 21, "{}"));

        assertThatThrownBy(() -> cloud.provisioner().check(jobs))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll(
                        "Did you mean 'myslef'?", "1048576 MB of RAM (job.yaml:1)", "needs 21 instances");
        assertThat(cloud.seen("(POST|PUT) (?!/identity).*")).isEmpty();
    }

    @Test
    void aKeyFileMustBelongToTheKeypair() throws Exception {
        cloud.answerAlways(
                "GET", ".*/os-keypairs/myself", okJson("{\"keypair\": {\"public_key\": \"ssh-ed25519 AAAAother\"}}"));
        BootOptions options = new BootOptions(
                Optional.empty(),
                WatchedCloud.options().cloud(),
                new BootOptions.Login(
                        "ubuntu", Optional.of("myself"), WatchedCloud.LOGIN_KEY, Optional.of(Path.of("id"))),
                Duration.ofSeconds(30),
                Duration.ZERO,
                Optional.empty());

        assertThatThrownBy(() -> cloud.enter().provisioner(options).check(List.of()))
                .hasMessageContaining("id is not the private half of the keypair 'myself'");
    }

    @Test
    void keptMachinesGiveWayOldestFirst() throws Exception {
        Provisioner provisioner = cloud.provisioner();
        cloud.acquire(provisioner, WatchedCloud.job(1, 8, "{}")).keep();
        cloud.acquire(provisioner, WatchedCloud.job(2, 8, "{}")).keep();
        cloud.acquire(provisioner, WatchedCloud.job(3, 8, "{}"));

        assertThat(cloud.enter().servers.fresh())
                .map(server -> server.marks().orElseThrow().job())
                .containsOnly("2", "3");
        assertThat(cloud.heard.lines).anyMatch(line -> line.contains("job 1 of run one gave way"));
    }

    @Test
    void hostKeysComeFromTheConsoleWhereThereIsOne() throws Exception {
        Lease lease = acquire(1, "{}");
        assertThat(lease.hostKeys(lease.machines().get(0)))
                .singleElement()
                .asString()
                .startsWith("ssh-ed25519 ");

        cloud.answerAlways("POST", ".*/action", status(501));
        assertThat(lease.hostKeys(lease.machines().get(0))).isEmpty();
    }
}

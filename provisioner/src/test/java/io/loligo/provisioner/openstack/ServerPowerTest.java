package io.loligo.provisioner.openstack;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.github.tomakehurst.wiremock.client.WireMock;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.PowerSwitch;
import io.loligo.provisioner.SshAddress;
import io.loligo.provisioner.local.LocalCloud;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A server's power, against a nova whose answers are scripted. {@code RealTasksIT} meets the real one. */
class ServerPowerTest {
    private static final String SERVER = "/compute/v2.1/servers/one";

    private WatchedCloud cloud;
    private PowerSwitch power;

    @BeforeEach
    void start(@TempDir Path directory) throws Exception {
        cloud = new WatchedCloud(directory, LocalCloud.Settings.DEFAULT);
        cloud.answerAlways("POST", SERVER + "/action", WireMock.status(202));
        power = new ServerPower(
                cloud.enter().nova,
                new Machine("one", "node", new SshAddress("u", "h", 22), "h", "", List.of(), Machine.Kind.CREATED));
    }

    @AfterEach
    void stop() throws IOException {
        cloud.close();
    }

    /** Each is a status, and perhaps a task after a blank. WireMock tries the latest answer first. */
    private void shows(String... states) {
        for (int index = states.length - 1; index >= 0; index--) {
            String[] state = states[index].split(" ");
            cloud.answerOnce(
                    "GET",
                    SERVER,
                    WireMock.okJson("{\"server\": {\"status\": \"%s\", \"OS-EXT-STS:task_state\": %s}}"
                            .formatted(state[0], state.length > 1 ? '"' + state[1] + '"' : "null")));
        }
    }

    private List<String> actions() throws IOException {
        return cloud.bodies("POST .*/action").stream().map(Object::toString).toList();
    }

    @Test
    void aCutPausesTheServerAndTurningItOnResetsIt() throws Exception {
        shows(
                "ACTIVE",
                "ACTIVE pausing",
                "PAUSED",
                "PAUSED",
                "PAUSED",
                "HARD_REBOOT rebooting_hard",
                "ACTIVE",
                "ACTIVE");

        power.off();
        power.off();
        power.on();
        power.on();

        assertThat(actions()).containsExactly("{\"pause\":null}", "{\"reboot\":{\"type\":\"HARD\"}}");
    }

    @Test
    void whereAPauseIsForbiddenTheServerIsStoppedAndStarted() throws Exception {
        cloud.answerOnce("POST", SERVER + "/action", WireMock.status(403));
        shows("ACTIVE", "ACTIVE powering-off", "SHUTOFF", "SHUTOFF", "ERROR");

        power.off();

        assertThatThrownBy(power::on).hasMessageContaining("left node in the state ERROR, not ACTIVE");
        assertThat(actions()).containsExactly("{\"pause\":null}", "{\"os-stop\":null}", "{\"os-start\":null}");
    }
}

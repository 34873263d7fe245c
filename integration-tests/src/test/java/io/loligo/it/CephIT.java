package io.loligo.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Real daemons, from the flat apt repository that {@code -Dloligo.debs} names. */
@Tag("ceph")
class CephIT {
    @RegisterExtension
    final User user = new User();

    @Test
    void theClassicJobSurvivesARestartAndAPlantedErrorFailsIt() throws Exception {
        user.timeout = Duration.ofMinutes(30);
        try (TestNetwork network = new TestNetwork(user, 3)) {
            network.useGivenPackages();
            String job = User.CHECKOUT + "/docs/examples/ceph/job.yaml ";
            user.write("keep.yaml", "overrides: {install: {cleanup: false}}");
            user.write(
                    "planted.yaml",
                    "{overrides: {ceph: {wait-for-scrub: false}}, tasks: [exec: {client.0: ['ceph log [ERR] planted']}]}");

            assertThat(user.loligo("run " + job + "keep.yaml " + network.hosts())
                            .exited(0)
                            .err())
                    .containsSubsequence(
                            "stdout:HEALTH_OK", "written", "ceph.restart", "stdout:HEALTH_OK", "read back");
            for (int host = 0; host < 3; host++) {
                assertThat(
                                network.on(
                                        host,
                                        "pgrep -l ^ceph; grep ceph /proc/mounts; ls -d /root/cephtest /root/.loligo /etc/ceph/ceph* /var/lib/ceph/*/ceph-* 2>/dev/null; true"))
                        .isEmpty();
            }
            assertThat(user.loligo("run " + job + "planted.yaml " + network.hosts())
                            .exited(1)
                            .out())
                    .contains("[ERR] planted\" in cluster log");
        }
    }
}

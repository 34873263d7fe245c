package io.loligo.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DoctorIT {
    @RegisterExtension
    final User user = new User();

    @Test
    void aTrialBootPassesEachStageAndLeavesNothing() throws Exception {
        try (TestCloud cloud = new TestCloud(user)) {
            assertThat(user.call("doctor --boot").exited(0).out())
                    .containsSubsequence(
                            "ok    boot      1 x local.tiny with 1 volume",
                            "ok    ssh",
                            "ok    disk      the volume is /",
                            "ok    delete");
            assertThat(cloud.inventory().runs()).isEmpty();
        }
    }

    @ParameterizedTest
    @CsvSource({"security-groups, firewall", "servers, server", "volumes, volume", "os-volume_attachments, attach"})
    void theStageThatFailsIsNamed(String collection, String stage) throws Exception {
        try (TestCloud cloud = new TestCloud(user)) {
            cloud.fault =
                    request -> request.matches("POST .*/" + collection) ? TestCloud.Fault.REFUSE : TestCloud.Fault.NONE;

            assertThat(user.call("doctor --boot --boot-timeout 2s").exited(3).out())
                    .containsSubsequence("FAIL  " + stage, "ok    delete");
            assertThat(cloud.inventory().runs()).isEmpty();
        }
    }
}

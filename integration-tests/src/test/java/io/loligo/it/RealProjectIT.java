package io.loligo.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Variables, secrets, copies, reports and metrics on real servers, where the login is not root. */
@Tag("real-cloud")
class RealProjectIT {
    @RegisterExtension
    final User user = new User();

    @Test
    void aProjectsJobPasses() throws Exception {
        String cluster = RealCloud.admit(user);
        OwnProjectIT.writeProject(user);
        user.write(".teuthology.yaml", "openstack: {machine: {ram: 500, disk: 5}}");
        User.Result run = user.loligo("openstack --suite qa --teardown --no-page " + cluster)
                .exited(0);
        assertThat(run.out()).contains("Test cases: 2 passed");
        assertThat(run.archive().resolve("1/teuthology.log"))
                .content()
                .contains("serving with 2 threads and 15 letters", "token *** of 15 letters");
    }
}

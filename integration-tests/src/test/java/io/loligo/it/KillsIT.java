package io.loligo.it;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class KillsIT {
    @RegisterExtension
    final User user = new User();

    @Test
    void aTeardownFromAnEmptyHomeLeavesNothingOfOurs() throws Exception {
        try (TestCloud cloud = new TestCloud(user)) {
            Kills.atPoints(User.AT_FULL_LENGTH ? 100 : 3, 100, user, cloud.local.account(), "loligo", "");
        }
    }
}

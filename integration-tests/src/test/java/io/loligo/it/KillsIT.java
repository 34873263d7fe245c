package io.loligo.it;

import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KillsIT {
    @RegisterExtension
    final User user = new User();

    @ParameterizedTest
    @ValueSource(strings = {"", " --reuse"})
    void aTeardownFromAnEmptyHomeLeavesNothingOfOurs(String flags) throws Exception {
        try (TestCloud cloud = new TestCloud(user)) {
            Kills.atPoints(User.AT_FULL_LENGTH ? 100 : 3, 100, user, cloud.local.account(), "loligo", flags);
        }
    }
}

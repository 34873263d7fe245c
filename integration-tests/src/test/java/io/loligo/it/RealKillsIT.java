package io.loligo.it;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The guests need not answer: each job then dies, and its machines are deleted. */
@Tag("real-cloud")
class RealKillsIT {
    @RegisterExtension
    final User user = new User();

    @Test
    void aTeardownFromAnEmptyHomeLeavesNothingOfOurs() throws Exception {
        String[] flags = RealCloud.admit(user).split(" ", 3);

        Kills.atPoints(
                User.AT_FULL_LENGTH ? 20 : 2,
                170,
                user,
                RealCloud.account(),
                flags[1],
                " --boot-timeout 30 " + (flags.length > 2 ? flags[2] : "--keep none"));
    }
}

package io.loligo.it;

import static org.assertj.core.api.Assertions.assertThat;

import io.loligo.provisioner.openstack.Cloud;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A bisection of four commits on real servers. The guests cannot reach the repository, so the job lists the bad commits. */
@Tag("real-cloud")
class RealInvestigateIT {
    @RegisterExtension
    final User user = new User();

    @Test
    void aPlantedCommitIsFound() throws Exception {
        String cluster = RealCloud.admit(user);
        List<String> commits = InvestigateIT.plant(user, 1);
        user.write(".teuthology.yaml", "openstack: {machine: {ram: 500, disk: 5}}");
        user.write(
                "planted/a.yaml",
                "{roles: [[a.0]], tasks: [script: {a.0: 'case $REV in %s) echo AssertionError: lost a key; exit 1;; esac'}]}"
                        .formatted(String.join("|", commits.subList(3, 5))));
        try {
            user.loligo("openstack --suite planted --keep none --no-page --env REV=" + commits.get(4) + " " + cluster)
                    .exited(1);

            User.Result found = user.loligo("investigate latest 1 --reuse --no-page --repo repo --bisect env.REV="
                            + commits.get(0) + ".." + commits.get(4))
                    .exited(0);

            assertThat(found.out()).containsPattern("Commit: +" + commits.get(3) + " Change 3 \\(confidence");
            Figures.print("%s", found.out());
        } finally {
            user.loligo("openstack --teardown " + cluster).exited(0);
        }
        assertThat(new Cloud(RealCloud.account(), cluster.split(" ", -1)[1], Optional.empty())
                        .inventory()
                        .of(any -> true))
                .isEmpty();
    }
}

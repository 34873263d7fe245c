package io.loligo.it;

import static org.assertj.core.api.Assertions.assertThat;

import io.loligo.provisioner.openstack.api.Nova;
import io.loligo.provisioner.openstack.api.Session;
import java.util.Comparator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

@Tag("real-cloud")
class RealCloudIT {
    @RegisterExtension
    final User user = new User();

    @Test
    void aTwoNodeJobGetsTheMostThatItsFacetsAskForAndNothingIsLeft() throws Exception {
        user.write(".teuthology.yaml", "openstack: {machine: {ram: 512, disk: 5}}");
        user.write("suite/%", "");
        user.write(
                "suite/a.yaml",
                "{roles: [[a.0], [b.0]], openstack: [{machine: {ram: 2000}, volumes: {count: 1, size: 2}}]}");
        user.write("suite/b.yaml", """
        openstack: [{machine: {ram: 1000, disk: 10}, volumes: {count: 2, size: 1}}]
        tasks:
        - exec:
            all-hosts:
            - lsblk && test "$(lsblk -bdno SIZE | grep -cx ' *2147483648')" = 2
            - test "$(free -m | awk '/Mem/ {print $2}')" -gt 1700
        - exec:
            b.0: ['setsid python3 -m http.server 8123 --directory /etc >/dev/null 2>&1 &']
            a.0: ['curl -sS --retry 60 --retry-delay 2 --retry-connrefused http://$LOLIGO_ADDRESS_B_0:8123/hostname | grep -e -1$']
        """);
        String cluster = RealCloud.admit(user);
        User.Result teardown;
        try {
            User.Result run =
                    user.loligo("openstack --suite suite --upload " + cluster).exited(0);

            String flavor = new Nova(new Session(RealCloud.account()))
                    .flavors().stream()
                            .filter(each -> each.ram() >= 2000 && each.disk() >= 10)
                            .min(Comparator.comparingInt(Nova.Flavor::cpus)
                                    .thenComparingInt(Nova.Flavor::ram)
                                    .thenComparingInt(Nova.Flavor::disk)
                                    .thenComparing(Nova.Flavor::name))
                            .orElseThrow()
                            .name();
            assertThat(run.err()).contains("2 x " + flavor + " with 2 volumes of 2 GB");
            assertThat(User.open(run.find("Uploaded: (.*)").replace("index.html", "1/summary.yaml"))
                            .body())
                    .contains("success: true");
            try (Browser browser = new Browser()) {
                browser.driver.get(run.find("Uploaded: (.*)"));
                browser.click("summary.yaml");
                browser.awaitText("body", "success: true");
            }
            assertThat(user.loligo("ssh latest 1 b.0 hostname").exited(0).out()).contains("-1-1");
        } finally {
            teardown = user.loligo("openstack --teardown " + cluster);
        }
        assertThat(teardown.exited(0).out().lines().filter(line -> line.startsWith("Deleted")))
                .hasSize(2 + 4 + 1);
        assertThat(user.loligo("openstack --teardown " + cluster).out()).startsWith("Nothing to delete");
    }

    /** With an image whose {@code hw_disk_bus} is scsi, this meets the other names that disks have. */
    @Test
    void aJobTellsItsTwoVolumesApart() throws Exception {
        user.write(".teuthology.yaml", "openstack: {machine: {ram: 512, disk: 5}, volumes: {count: 2}}");
        user.write("job.yaml", """
            roles: [[a.0]]
            tasks:
            - exec:
                a.0:
                - echo "$LOLIGO_VOLUMES"; test -b $LOLIGO_VOLUME_0 -a -b $LOLIGO_VOLUME_1
                - printf one | dd of=$LOLIGO_VOLUME_0 conv=fsync; printf two | dd of=$LOLIGO_VOLUME_1 conv=fsync
                - test $(head -c 3 $LOLIGO_VOLUME_0) = one -a $(head -c 3 $LOLIGO_VOLUME_1) = two
            """);
        String cluster = RealCloud.admit(user);

        User.Result run = user.loligo(
                "run job.yaml --machine-type openstack --keep none " + cluster.replace("--name", "--cluster"));

        assertThat(user.loligo("openstack --teardown " + cluster).exited(0).out())
                .startsWith("Nothing to delete");
        assertThat(run.exited(0).err()).containsPattern("/dev/disk/by-id/(virtio|scsi)-");
    }
}

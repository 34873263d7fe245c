package io.loligo.it;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.loligo.runner.archive.RunArchive;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** On the libvirt that {@code -Dloligo.libvirt} names, with the cloud image {@code -Dloligo.qcow2}. */
@Tag("libvirt")
class LibvirtIT {
    @RegisterExtension
    final User user = new User();

    @Test
    void aGuestIsMadeForAJobAndDestroyedAfterIt() throws Exception {
        String uri = System.getProperty("loligo.libvirt");
        String image = System.getProperty("loligo.qcow2");
        user.timeout = Duration.ofMinutes(20);
        user.write(".config/libvirt/libvirt.conf", "uri_aliases = [\"near=" + uri + "\"]\n");
        user.write(
                ".teuthology.yaml",
                "downburst: {images: {debian-12: {file: %s, sha256: %s}}}"
                        .formatted(image, Programs.run("sha256sum", image).substring(0, 64)));
        Programs.requirePythonForTasks();
        user.write(
                "tasks/restarts.py",
                Files.readString(Path.of(getClass().getResource("/restarts.py").toURI())));
        user.write("job.yaml", """
                {machine_type: vps, os_type: debian, roles: [[a.0]], downburst: {ram: 1G, disk-size: 10G, additional-disks: 2, additional-disks-size: 1G},
                 tasks: [exec: {a.0: ['test $(hostname) = vpm1', 'test $(blockdev --getsize64 $LOLIGO_VOLUME_1) = 1073741824']}, restarts: ]}
                """);
        user.loligo("inventory add vpm1 --vm-host " + (OpenSshServer.LOGIN.equals("root") ? uri : "near"))
                .exited(0);

        user.loligo("run --lock job.yaml --archive out").exited(0);

        assertThat(RunArchive.files(user.home.resolve("out/console_logs")))
                .singleElement()
                .satisfies(
                        log -> assertThat(user.home.resolve("out/console_logs").resolve(log))
                                .content(ISO_8859_1)
                                .contains("SSH HOST KEY KEYS"));
        assertThat(Programs.run("virsh", "-c", uri, "list --all; vol-list default"))
                .doesNotContain("vpm1");
        assertThat(user.loligo("lock --brief vpm1").out()).contains("up   unlocked");
    }
}

package io.loligo.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Each kind of residue on real servers. Each job first looks for what the one before it has left. */
@Tag("real-cloud")
class RealReuseIT {
    private static final String LOOK = """
            ! pgrep -ax sleep || exit 1
            ! grep -e /mnt/data -e /opt /proc/mounts || exit 1
            ! sudo iptables-save | grep -e 4242 || exit 1
            ! dpkg -s residue || exit 1
            [ -z "$(sudo grep -rlsF -f - -D skip /tmp /var/tmp /dev/shm /run /var/log /var/cache /root /home /opt /etc <<<"$TOKEN" | tee /dev/stderr)" ]
            echo "logged in from $SSH_CLIENT"
            ! ls "$(readlink -f "$LOLIGO_VOLUME_0")"?* || exit 1
            sudo cmp -n 200000000 "$LOLIGO_VOLUME_0" /dev/zero
            """;

    private static final List<String> CLEANED = List.of(
            "setsid -f sleep 901 &>/dev/null; sudo env -i setsid -f sleep 902 &>/dev/null </dev/null; sudo systemd-run -p Restart=always sleep 903",
            "echo \"$TOKEN\" | sudo tee ~/.token /root/token /tmp/token /var/tmp/token /dev/shm/token /run/token /var/log/token token",
            "sudo mkfs.ext4 -q $LOLIGO_VOLUME_0; sudo mkdir /mnt/data; sudo mount $LOLIGO_VOLUME_0 /mnt/data; echo \"$TOKEN\" | sudo tee /mnt/data/f;"
                    + " sudo mount -t tmpfs none /opt",
            "echo , | sudo sfdisk -q $LOLIGO_VOLUME_0; sudo udevadm settle; echo \"$TOKEN\" | sudo tee $LOLIGO_VOLUME_0-part1");

    /** With the words that name the difference. */
    private static final Map<String, String> REPLACED = new TreeMap<>(Map.of(
            "firewall rule", "sudo iptables -A INPUT -p tcp --dport 4242 -j DROP",
            "package: residue",
                    "mkdir -p p/DEBIAN; printf 'Package: residue\\nVersion: 1\\nArchitecture: all\\nMaintainer: x\\nDescription: x\\n' >p/DEBIAN/control;"
                            + " dpkg-deb -b p p.deb; sudo dpkg -i p.deb",
            "file: /opt/token", "echo \"$TOKEN\" | sudo tee /opt/token"));

    @RegisterExtension
    final User user = new User();

    @Test
    void theNextJobFindsNoResidue() throws Exception {
        String cluster = RealCloud.admit(user);
        user.variables.put("TOKEN", "s3cret-of-an-earlier-job");
        user.write(".teuthology.yaml", """
                openstack: {machine: {ram: 500, disk: 5}, volumes: {count: 1, size: 1}}
                prepare: [exec: {all: ['echo once >>/var/lib/prepared']}]
                """);
        List<String> scripts = Stream.of(CLEANED, REPLACED.values(), List.of("true"))
                .flatMap(Collection::stream)
                .toList();
        for (int job = 0; job < scripts.size(); job++) {
            user.write(
                    "suite/" + job + ".yaml",
                    "roles: [[a.0]]\nsecrets: [TOKEN]\ntasks:\n- script:\n    a.0: |\n"
                            + (LOOK + "[ $(cat /var/lib/prepared) = once ]\n" + scripts.get(job)).indent(6));
        }
        user.timeout = Duration.ofMinutes(20);

        Path archive = user.loligo(
                        "openstack --suite suite --reuse --simultaneous-jobs 1 --teardown --no-page " + cluster)
                .exited(0)
                .archive();

        int job = CLEANED.size() + 1;
        assertThat(archive.resolve(job + "/summary.yaml")).content().contains("served_before", "/1", "/2", "/3");
        assertThat(client(archive, 2))
                .as("the jobs after the first share one login")
                .isEqualTo(client(archive, 3));
        for (String difference : REPLACED.keySet()) {
            assertThat(archive.resolve(job + "/teuthology.log"))
                    .content()
                    .contains("instead of being reused: new " + difference);
            assertThat(archive.resolve(++job + "/summary.yaml")).content().doesNotContain("served_before");
        }
    }

    private static String client(Path archive, int job) throws IOException {
        return Pattern.compile("logged in from [^$].*")
                .matcher(Files.readString(archive.resolve(job + "/teuthology.log")))
                .results()
                .findFirst()
                .orElseThrow()
                .group();
    }
}

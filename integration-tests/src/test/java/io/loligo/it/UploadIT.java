package io.loligo.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class UploadIT {
    @RegisterExtension
    final User user = new User();

    @Test
    void aFailedUploadLosesNothingAndCanBeSentAgainAnywhere() throws Exception {
        user.serveLocalCloud();
        Path destination = Files.createDirectory(user.home.resolve("results"));
        user.write(
                "suite/a.yaml",
                "{roles: [[a.0]], tasks: [exec: {a.0: ['rmdir %1$s; touch %1$s']}]}".formatted(destination));
        User.Result failed = user.call("openstack --cloud local --suite suite --archive-upload results")
                .exited(3);
        assertThat(failed.err()).contains("The results are safe in " + failed.archive());

        Files.delete(destination);
        String copy = user.call("openstack --upload").exited(0).find("Uploaded: (.*)");
        assertThat(Path.of(copy, "1/summary.yaml"))
                .startsWith(destination)
                .content()
                .contains("success: true");

        User.Result hidden = user.call("openstack --archive-upload swift://hidden --upload-private")
                .exited(0);
        assertThat(hidden.out()).contains("private: only");
        assertThat(User.open(hidden.find("Uploaded: (.*)")).statusCode()).isEqualTo(401);
    }

    @Test
    void jobsAreSentAsTheyEndAndWhatHasArrivedIsNotSentAgain() throws Exception {
        user.serveLocalCloud();
        user.variables.put("LOLIGO_JAVA_OPTIONS", "-Xmx64m " + User.QUICK_START);
        user.write(
                "suite/a.yaml",
                "{roles: [[a.0]], log-compress-min-size: 1TB, tasks: [exec: {a.0: ['truncate -s 100M $TESTDIR/archive/large']}]}");
        user.write(
                "suite/b.yaml",
                "{roles: [[a.0]], tasks: [exec: {a.0: ['until find %s/state/local-cloud/objects -name large -size 100M | grep .; do sleep 0.2; done']}]}"
                        .formatted(user.home));
        assertThat(user.loligo("openstack --cloud local --suite suite --upload --verbose --no-page")
                        .exited(0)
                        .err()
                        .lines()
                        .filter(line -> line.matches(".*PUT .*/large: .*")))
                .hasSize(1);
    }

    @Test
    void sftpUsesTheUsersSshConfigAndKnownHosts() throws Exception {
        try (OpenSshServer server = new OpenSshServer(user.home.resolve("server"))) {
            user.write(
                    ".ssh/config",
                    "Host shelf\n HostName 127.0.0.1\n Port %d\n IdentityFile %s\n"
                            .formatted(server.port, server.clientKey));
            user.serveLocalCloud();
            String upload = "openstack --suite dummy --archive-upload " + OpenSshServer.LOGIN + "@shelf:"
                    + server.directory + "/runs";
            assertThat(user.call(upload).exited(2).err()).contains("known_hosts");

            user.write(".ssh/known_hosts", server.knownHostsLine());
            Path archive = user.call(upload).exited(0).archive();

            assertThat(server.directory
                            .resolve("runs")
                            .resolve(archive.getFileName())
                            .resolve("1/teuthology.log"))
                    .hasSameBinaryContentAs(archive.resolve("1/teuthology.log"));
        }
    }
}

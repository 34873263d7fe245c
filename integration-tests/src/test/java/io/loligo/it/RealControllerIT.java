package io.loligo.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** {@code -Dloligo.forward} lists the ports of a cloud whose APIs listen only on this machine's loopback. */
@Tag("real-cloud")
class RealControllerIT {
    @RegisterExtension
    final User user = new User();

    @Test
    void theControllerRunsTheSuiteAndTheTeardownBringsTheResultsHome() throws Exception {
        String cluster = RealCloud.admit(user);
        Programs.run(
                System.getProperty("java.home") + "/bin/jlink",
                "--add-modules",
                "java.se,jdk.unsupported,jdk.crypto.ec,jdk.zipfs,jdk.httpserver",
                "--output",
                user.home + "/jre");
        user.write(
                ".teuthology.yaml",
                "{openstack: {machine: {ram: 512, disk: 5}}, controller: {runtime: ~/jre, machine: {disk: 10}}}");
        user.write("suite/a.yaml", "{roles: [[a.0]], tasks: [own: , exec: {a.0: [uname -a]}]}");
        user.write("suite/tasks/own", "#!/bin/sh\necho on $(hostname)\n")
                .toFile()
                .setExecutable(true);
        User.Result teardown;
        try {
            User.Result handed = user.loligo("openstack --controller --suite suite " + cluster)
                    .exited(0);
            String ssh = handed.find("Shell: +(.*)")
                    .replace("ssh ", "ssh -o StrictHostKeyChecking=no -o UserKnownHostsFile=/dev/null ");
            Stream.of(System.getProperty("loligo.forward", "").split(","))
                    .filter(port -> !port.isEmpty())
                    .map(port -> " -R " + port + ":127.0.0.1:" + port)
                    .reduce(String::concat)
                    .ifPresent(forwards -> assertThatCode(
                                    () -> user.start(List.of("sh", "-c", "exec " + ssh + " -N" + forwards)))
                            .doesNotThrowAnyException());
            assertThat(user.start(List.of("sh", "-c", ssh + " cat .config/openstack/clouds.yaml"))
                            .finish()
                            .out())
                    .contains("application_credential_secret")
                    .doesNotContain("password");
            assertThat(user.loligo("openstack --controller --suite dummy " + cluster)
                            .exited(0)
                            .err())
                    .doesNotContain("Booting");

            String runs = handed.find("Page: +(.*)").replaceAll("/runs/[^?]*", "/api/runs");
            await().atMost(user.timeout)
                    .pollInterval(Duration.ofSeconds(10))
                    .ignoreExceptions()
                    .until(() -> !User.open(runs).body().contains("\"ended\":null"));
        } finally {
            teardown = user.loligo("openstack --teardown --force " + cluster);
        }
        assertThat(teardown.exited(0).out())
                .containsSubsequence(
                        "Fetched", "1 pass", "Fetched", "1 pass", "Deleted server", "Deleted application credential");
    }
}

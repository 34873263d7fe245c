package io.loligo.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.loligo.facets.Environment;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.SshAddress;
import io.loligo.provisioner.waiting.Background;
import io.loligo.runner.remote.Access;
import io.loligo.runner.remote.AdminConnection;
import io.loligo.runner.remote.ssh.Identity;
import io.loligo.runner.remote.ssh.Route;
import io.loligo.runner.remote.ssh.Ssh;
import io.loligo.runner.remote.ssh.UserSsh;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What needs hosts with a network and a system of their own. */
class NetworkIT {
    private static final String REACHES = "timeout %s bash -c '</dev/tcp/%s/%d'";

    @RegisterExtension
    final User user = new User();

    private TestNetwork network;

    @BeforeEach
    void start() throws Exception {
        network = new TestNetwork(user, 3);
    }

    @AfterEach
    void stop() {
        Optional.ofNullable(network).ifPresent(TestNetwork::close);
    }

    private String reaches(int from, int to, boolean expected) {
        return "pexec: {node.%d: [\"%s\"]}"
                .formatted(
                        from,
                        expected
                                ? REACHES.formatted(20, network.addresses.get(to), 22)
                                : REACHES.formatted(0.5, network.addresses.get(to), 22) + " && exit 1; test $? = 124");
    }

    private void assertNoRules() throws Exception {
        for (int host = 0; host < 3; host++) {
            assertThat(network.on(host, "iptables -S; ls /root/.loligo/*/undo 2>&1; true"))
                    .doesNotContain("loligo-");
        }
    }

    @Test
    void faultsBlockRealTrafficAndHeal() throws Exception {
        user.write(
                "job.yaml",
                "tasks:\n- "
                        + String.join(
                                "\n- ",
                                "partition: {between: [node.0, node.1]}",
                                reaches(0, 1, false),
                                reaches(1, 0, false),
                                reaches(0, 2, true),
                                "heal:",
                                reaches(0, 1, true),
                                "sequential: [partition: {from: node.0, to: node.1, ports: [80, 8000-8100]}, "
                                        + reaches(0, 1, true) + "]",
                                "sequential: [partition: {from: node.0, to: node.1, ports: 22}, " + reaches(0, 1, false)
                                        + ", pexec: {node.0: ['! iptables -S | grep loligo'], node.1: ['iptables -nvL | grep -E \"^ *[1-9].*DROP\"']}]",
                                "sequential: [packet_loss: {from: node.0, to: node.2, percent: 50}, pexec: {node.0: ['for i in $(seq 400); do echo >/dev/udp/"
                                        + network.addresses.get(2) + "/9; done']},"
                                        + " pexec: {node.2: ['iptables -nvL | awk \"/DROP/ && \\$1 > 100 && \\$1 < 300\" | grep .']}]",
                                "thrash: {actions: [partition], seed: 1, calm: 0, hold: 0.1, rounds: 1}",
                                reaches(1, 2, true)));

        network.admitCalls(user);

        user.call("run job.yaml " + network.hosts()).exited(0);

        assertNoRules();
    }

    @Test
    void theNodesHealAndEndTheirDaemonsWhenLoligoIsKilled() throws Exception {
        user.write(
                "job.yaml",
                "tasks: [daemon: {node.0: 'echo $$ >/run/daemon; exec sleep 600'}, partition: {between: [node.0, [node.1, node.2]]}, sleep: {duration: 600}]");
        User.Running run = user.start("run job.yaml " + network.hosts());
        run.awaitErr("Running task sleep");
        String probe = REACHES.formatted(1, network.addresses.get(1), 22)
                + " && echo open || echo blocked; kill -0 $(cat /run/daemon) 2>/dev/null && echo alive || echo gone";
        assertThat(network.on(0, probe)).isEqualTo("blocked\nalive\n");

        run.process().destroyForcibly();

        await().atMost(user.timeout)
                .untilAsserted(() -> assertThat(network.on(0, probe)).isEqualTo("open\ngone\n"));
        await().untilAsserted(this::assertNoRules);
    }

    @Test
    void nukeEndsMountsAndRulesOfOursAndNoOthers() throws Exception {
        network.on(
                0,
                "mkdir -p '/root/cephtest/mnt 0' /root/cephtest2; mount -t tmpfs x '/root/cephtest/mnt 0'; mount -t tmpfs y /root/cephtest2;"
                        + " for c in 'teuthology job' theirs; do iptables -A INPUT -s 198.51.100.1 -m comment --comment \"$c\" -j DROP; done");

        network.admitCalls(user);

        assertThat(user.call("nuke --no-check-locks " + network.addresses.get(0))
                        .exited(0)
                        .out())
                .contains("the rule", "the mount /root/cephtest/mnt 0");

        assertThat(network.on(0, "iptables -S; grep /root/cephtest /proc/mounts; ls /root"))
                .contains("theirs", "y /root/cephtest2")
                .doesNotContain("teuthology", "mnt", "cephtest\n");
    }

    @Test
    void aMachineIsReadyOnlyWhenCloudInitHasFinished() throws Exception {
        network.on(0, "mkdir /run/cloud-init");
        network.admitCalls(user);
        Identity key = Identity.load(user.home.resolve("key"), Identity.Passphrases.NONE);
        UserSsh config = new UserSsh(
                new Environment(Map.of("HOME", user.home.toString(), "PATH", System.getenv("PATH"))),
                user.home.resolve(".ssh/config"),
                Optional.of(key),
                Identity.Passphrases.NONE,
                warning -> {});
        SshAddress address = new SshAddress("root", network.addresses.get(0), 22);
        Route route = config.withConfiguredProxy(new Route(address, List.of(key), List.of(), Optional.empty()));
        Machine machine = new Machine("id", "a", address, "", "", List.of(), Machine.Kind.CREATED);
        try (Ssh ssh = new Ssh(user.timeout)) {
            Background login = Background.start(
                    "login", () -> new AdminConnection(machine, new Access(ssh, any -> route, user.timeout)).close());
            await().atMost(user.timeout)
                    .until(() -> !network.on(0, "pgrep -f 'until .*/run/cloud-init/result[.]json' || true")
                            .isEmpty());
            assertThat(login.await(Duration.ofSeconds(1), new CompletableFuture<>()))
                    .isFalse();

            network.on(0, "touch /run/cloud-init/result.json");

            assertThat(login.await(user.timeout, new CompletableFuture<>())).isTrue();
        }
    }
}

package io.loligo.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.loligo.provisioner.openstack.Cloud;
import io.loligo.provisioner.openstack.api.Glance;
import io.loligo.provisioner.openstack.api.Labels;
import io.loligo.provisioner.openstack.api.Neutron;
import io.loligo.provisioner.openstack.api.Nova;
import io.loligo.provisioner.openstack.api.Resource;
import io.loligo.provisioner.openstack.api.Session;
import io.loligo.provisioner.openstack.login.CloudAccount;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;

/** Kills runs at seeded points, and tears down from a home that knows nothing of them. */
final class Kills {
    private Kills() {}

    /** A point is so many lines of verbose output, which has one for each request, and a moment more. A run that ends first does not count, and the points move closer. */
    static void atPoints(int points, int mostLines, User user, CloudAccount account, String cluster, String flags)
            throws Exception {
        user.write(".teuthology.yaml", "openstack: {machine: {ram: 512, disk: 5}}");
        user.write(
                "suite/a.yaml",
                "{roles: [[a.0], [b.0]], openstack: [volumes: {count: 1}], tasks: [exec: {a.0: [sleep 0.2]}]}");
        Session session = new Session(account);
        Random random = new Random(100);
        int lastLine = mostLines;
        for (int point = 0, round = 0; point < points; round++) {
            long line = (point * lastLine + random.nextInt(lastLine)) / points;
            user.variables.put("LOLIGO_HOME", user.home + "/state");
            if (flags.contains("--reuse") && round % 2 == 1) {
                // The kill may then strike while the run claims these machines.
                user.call("openstack --suite suite --name " + cluster + flags).exited(0);
            }
            User.Running run = user.start(
                    "openstack --suite suite --num 2 --simultaneous-jobs 1 --retries 0 --no-page --verbose --name "
                            + cluster + flags);
            await().atMost(user.timeout)
                    .pollDelay(Duration.ZERO)
                    .pollInterval(Duration.ofMillis(10))
                    .until(() ->
                            run.err().lines().count() > line || !run.process().isAlive());
            Thread.sleep(random.nextInt(30));
            boolean alive = run.process().isAlive();
            run.process().destroyForcibly().waitFor();
            List<Resource> left =
                    new Cloud(account, cluster, Optional.empty()).inventory().of(any -> true);
            Optional<Resource> namesake =
                    left.stream().filter(Nova.Server.class::isInstance).findFirst();
            Optional<String> stranger = namesake.isPresent()
                    ? Optional.of(boot(session, namesake.get().name()))
                    : Optional.empty();
            user.variables.put("LOLIGO_HOME", user.home + "/empty-" + round);

            user.call("openstack --teardown --name " + cluster).exited(0);

            Figures.print(
                    "point %d: line %d, %s, %d resources left by the kill",
                    point, line, alive ? "killed" : "had ended", left.size());
            assertThat(new Cloud(account, cluster, Optional.empty()).inventory().of(any -> true))
                    .as("after a kill at line %d", line)
                    .isEmpty();
            for (String id : stranger.stream().toList()) {
                Nova.Server spared = new Nova(session)
                        .servers().stream()
                                .filter(server -> server.id().equals(id))
                                .findFirst()
                                .orElseThrow();
                new Nova(session).delete(spared);
            }
            if (alive) {
                point++;
            } else {
                lastLine = lastLine * 9 / 10;
            }
        }
    }

    private static String boot(Session session, String name) throws InterruptedException {
        Nova.Flavor flavor = new Nova(session)
                .flavors().stream()
                        .filter(each -> each.disk() >= 5)
                        .min(Comparator.comparingInt(Nova.Flavor::ram))
                        .orElseThrow();
        String network = new Neutron(session)
                .networks().stream()
                        .filter(each -> each.usable()
                                && RealCloud.NETWORK
                                        .filter(wanted -> !each.name().equals(wanted)
                                                && !each.name().equals("loopback"))
                                        .isEmpty())
                        .findFirst()
                        .orElseThrow()
                        .id();
        return new Nova(session)
                .boot(new Nova.NewServer(
                        name,
                        new Labels(Map.of()),
                        flavor.id(),
                        new Glance(session).images().get(0).id(),
                        Optional.empty(),
                        new Nova.Place(network, Optional.empty(), Optional.empty()),
                        new Nova.GuestConfig(Optional.empty(), "#cloud-config\n", false)));
    }
}

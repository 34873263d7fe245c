package io.loligo.it;

import static org.assertj.core.api.Assertions.assertThat;

import io.loligo.facets.job.Requirements;
import io.loligo.facets.site.CloudSettings;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.YamlReader;
import io.loligo.provisioner.Lease;
import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.OperatingSystem;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.RunMark;
import io.loligo.provisioner.openstack.BootOptions;
import io.loligo.provisioner.openstack.Cloud;
import io.loligo.provisioner.openstack.api.Glance;
import io.loligo.provisioner.openstack.api.Session;
import io.loligo.runner.job.EventProgress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Makes and deletes 10 servers with 2 volumes each, in three ways. The guests need not boot. It needs the {@code openstack} client. */
@Tag("real-cloud")
class RealCloudBenchmark {
    private static final int SERVERS = 10;

    @RegisterExtension
    final User user = new User();

    @Test
    void tenServersWithTwoVolumesEach() throws Exception {
        String name = RealCloud.admit(user).split(" ")[1];
        List<String> ownProcess = List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:+UseSerialGC",
                "-Dloligo.network=" + RealCloud.NETWORK.orElseThrow(),
                "-cp",
                System.getProperty("java.class.path"),
                RealCloudBenchmark.class.getName(),
                name);
        List<String> flavor = new ArrayList<>();
        double own = Figures.seconds(
                () -> flavor.add(user.start(ownProcess).finish().exited(0).find("flavor (\\S+)")));
        String image =
                new Glance(new Session(RealCloud.account())).images().get(0).id();
        List<String> arguments =
                List.of(name, Integer.toString(SERVERS), flavor.get(0), image, RealCloud.NETWORK.orElseThrow());
        double sdk = script("/usr/bin/python3", "sdk.py", arguments);
        double client = script("bash", "client.sh", arguments);
        Figures.print(
                "10 servers with 2 volumes each: Loligo %.0f s, openstacksdk %.0f s (%.2f times as long), the client %.0f s (%.1f times)",
                own, sdk, sdk / own, client, client / own);
    }

    /** Loligo's turn, in a process of its own like its peers. No command of Loligo boots servers without logging in. */
    public static void main(String[] arguments) throws InterruptedException {
        System.out.println("flavor " + makeAndDelete(arguments[0]));
        System.exit(0);
    }

    private static String makeAndDelete(String name) throws InterruptedException {
        Mapping job = YamlReader.parse(
                        "openstack: {machine: {ram: 512, disk: 5}, volumes: {count: 2, size: 1}}", "site")
                .asMapping("it");
        MachineRequest request = new MachineRequest(
                RunMark.of(name, ""),
                1,
                1,
                Collections.nCopies(SERVERS, Requirements.BUILT_IN.replacedBy(job.mapping("openstack"))),
                OperatingSystem.of(job));
        Cloud cloud = new Cloud(RealCloud.account(), name, Optional.empty());
        Provisioner provisioner = cloud.provisioner(new BootOptions(
                Optional.empty(),
                CloudSettings.of(Mapping.EMPTY.with("network", RealCloud.NETWORK.orElseThrow())),
                new BootOptions.Login("ubuntu", Optional.empty(), "ssh-ed25519 AAAA", Optional.empty()),
                Duration.ofMinutes(10),
                Duration.ZERO,
                Optional.empty()));
        Provisioner.Progress quiet = new EventProgress(event -> {});
        Lease lease = provisioner.awaitReservation(request, quiet).acquire(quiet);
        lease.destroy();
        provisioner.finish(request.run());
        assertThat(cloud.inventory().runs()).isEmpty();
        return lease.machines().get(0).flavor();
    }

    private double script(String interpreter, String file, List<String> arguments) throws Exception {
        List<String> command = new ArrayList<>(
                List.of(interpreter, User.CHECKOUT + "/integration-tests/src/test/resources/peers/" + file));
        command.addAll(arguments);
        return Figures.seconds(() -> user.start(command).finish().exited(0));
    }
}

package io.loligo.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.loligo.provisioner.ObjectStore;
import io.loligo.provisioner.RunMark;
import io.loligo.provisioner.openstack.Cloud;
import io.loligo.provisioner.openstack.api.Allowance;
import io.loligo.provisioner.openstack.api.ApiException;
import io.loligo.provisioner.openstack.api.Cinder;
import io.loligo.provisioner.openstack.api.Glance;
import io.loligo.provisioner.openstack.api.Labels;
import io.loligo.provisioner.openstack.api.Marks;
import io.loligo.provisioner.openstack.api.Neutron;
import io.loligo.provisioner.openstack.api.Nova;
import io.loligo.provisioner.openstack.api.Resource;
import io.loligo.provisioner.openstack.api.Session;
import io.loligo.provisioner.openstack.api.Swift;
import io.loligo.provisioner.openstack.login.CloudAccount;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.function.Predicate;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What Loligo relies on in a cloud. The local cloud and a real one must both pass. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class CloudContract {
    private static final Duration TIMEOUT = Duration.ofMinutes(5);

    private final Marks marks = new Marks(
            "contract",
            "c" + UUID.randomUUID().toString().substring(0, 8),
            new RunMark("run one", "id", "worker"),
            "1");
    private CloudAccount account;
    private Session session;

    abstract CloudAccount account(Path scratch) throws IOException, InterruptedException;

    /** Empty for the first. */
    abstract Optional<String> network();

    @BeforeAll
    void logIn(@TempDir Path scratch) throws Exception {
        account = account(scratch);
        session = new Session(account);
    }

    @AfterEach
    void sweep() throws InterruptedException {
        new Cloud(account, marks.cluster(), Optional.of(marks.owner())).tearDown(any -> true, gone -> {});
    }

    @Test
    void aServerAndItsVolumeGoThroughTheirStates() throws Exception {
        Nova nova = new Nova(session);
        Cinder cinder = new Cinder(session);
        Neutron neutron = new Neutron(session);
        long usedBefore = nova.quota().get(Allowance.Of.INSTANCES).used();
        String group = neutron.createSecurityGroup(marks.cluster(), marks.labels());
        neutron.admitMembers(group);
        String serverId = nova.boot(smallestServer(group));
        String volumeId = cinder.create(volume(1));

        Nova.Server server = awaitListed(
                nova::servers,
                serverId,
                each -> each.status().equals("ACTIVE") && !each.addresses().isEmpty());
        awaitListed(cinder::volumes, volumeId, each -> each.status().equals("available"));
        assertThat(nova.quota().get(Allowance.Of.INSTANCES).used()).isEqualTo(usedBefore + 1);
        assertThat(nova.console(serverId)).isPresent();

        nova.addLabels(serverId, new Labels(Map.of("more", "too")));
        awaitListed(nova::servers, serverId, each -> each.labels().get("more").isPresent());
        neutron.relabel(group, marks.labels().inUse());
        awaitListed(
                neutron::securityGroups,
                group,
                each -> each.labels().get(Labels.BEAT).isPresent());
        nova.attach(serverId, volumeId);
        Cinder.Volume volume =
                awaitListed(cinder::volumes, volumeId, each -> each.status().equals("in-use"));
        assertThatThrownBy(() -> cinder.delete(volume))
                .isInstanceOfSatisfying(
                        ApiException.class,
                        refusal -> assertThat(refusal.status()).isEqualTo(400));
        Neutron.SecurityGroup listed = awaitListed(neutron::securityGroups, group, each -> true);
        assertThatThrownBy(() -> neutron.delete(listed))
                .isInstanceOfSatisfying(
                        ApiException.class,
                        refusal -> assertThat(refusal.status()).isEqualTo(409));

        nova.delete(server);
        await().atMost(TIMEOUT)
                .until(() -> nova.servers().stream().noneMatch(each -> each.id().equals(serverId)));
        awaitListed(cinder::volumes, volumeId, each -> each.status().equals("available"));
        assertThatCode(() -> nova.delete(server)).as("deleting what is gone").doesNotThrowAnyException();
    }

    @Test
    void tooLargeAVolumeIsToldFromOtherRefusals() throws Exception {
        Cinder cinder = new Cinder(session);
        Allowance gigabytes = cinder.quota().get(Allowance.Of.GIGABYTES);
        assumeTrue(gigabytes.limit() >= 0, "the project has no quota for volumes");
        assertThatThrownBy(() -> cinder.create(volume((int) gigabytes.limit() + 1)))
                .isInstanceOfSatisfying(
                        ApiException.class,
                        refusal -> assertThat(refusal.isOverQuota()).isTrue());
        assertThatThrownBy(() -> cinder.create(volume(-1)))
                .isInstanceOfSatisfying(
                        ApiException.class,
                        refusal -> assertThat(refusal.isOverQuota()).isFalse());
    }

    @ParameterizedTest
    @CsvSource({"PUBLIC, 200", "PRIVATE, 401"})
    void aLinkOpensOnlyInAPublicContainer(ObjectStore.Access access, int status, @TempDir Path scratch)
            throws Exception {
        ObjectStore store = Swift.of(session).orElseThrow();
        String container = "loligo-contract-" + access;
        String name = "a run:1/caf\u00e9 {50%} +?#.txt";
        assertThat(store.access(marks.cluster())).isEmpty();

        store.create(container, access);
        store.put(container, name, Files.writeString(scratch.resolve("file"), marks.cluster()), "text/plain");

        assertThat(store.access(container)).contains(access);
        HttpResponse<String> reply = User.open(store.link(container, name));
        assertThat(reply.statusCode()).isEqualTo(status);
        assertThat(reply.body().equals(marks.cluster())).isEqualTo(access == ObjectStore.Access.PUBLIC);
    }

    private Nova.NewServer smallestServer(String group) throws InterruptedException {
        Nova.Flavor flavor = new Nova(session)
                .flavors().stream()
                        .filter(each -> each.disk() >= 5)
                        .min(Comparator.comparingInt(Nova.Flavor::ram))
                        .orElseThrow();
        Neutron.Network network = new Neutron(session)
                .networks().stream()
                        .filter(each -> network().map(each.name()::equals).orElse(each.usable()))
                        .findFirst()
                        .orElseThrow();
        return new Nova.NewServer(
                marks.cluster(),
                marks.labels(),
                flavor.id(),
                new Glance(session).images().get(0).id(),
                Optional.empty(),
                new Nova.Place(network.id(), Optional.of(group), Optional.empty()),
                new Nova.GuestConfig(Optional.empty(), "#cloud-config\n", false));
    }

    private Cinder.NewVolume volume(int gigabytes) {
        return new Cinder.NewVolume(
                marks.cluster(), gigabytes, marks.labels(), Optional.empty(), Optional.empty(), Optional.empty());
    }

    private <R extends Resource> R awaitListed(Callable<List<R>> list, String id, Predicate<R> wanted) {
        R found = await().atMost(TIMEOUT)
                .until(
                        () -> list.call().stream()
                                .filter(each -> each.id().equals(id))
                                .filter(wanted)
                                .findFirst(),
                        Optional::isPresent)
                .orElseThrow();
        assertThat(found.marks()).contains(marks);
        return found;
    }
}

package io.loligo.provisioner.openstack;

import io.loligo.facets.job.Requirements;
import io.loligo.facets.yaml.Mapping;
import io.loligo.provisioner.Lease;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.OperatingSystem;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.RunMark;
import io.loligo.provisioner.SshAddress;
import io.loligo.provisioner.openstack.api.ApplicationCredentials;
import io.loligo.provisioner.openstack.api.Labels;
import io.loligo.provisioner.openstack.api.Neutron;
import io.loligo.provisioner.openstack.login.Secret;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;

/**
 * Manages a cluster's controller, which is its one long-lived instance, and the controller's credentials. Everything
 * needed to find the controller again is stored in the cloud.
 */
public record Controllers(Cloud cloud) {
    /** The run mark that a controller's resources carry. A cluster has only one controller, so the mark needs no id. */
    public static final RunMark RUN = RunMark.of("loligo-controller", "");

    private static final String ENTRANCE = "loligo-entrance";
    private static final String HOST_KEY = "loligo-host-key";

    public record Found(Machine machine, String hostKey) {}

    /** Finds the controller, ignoring one whose set-up did not finish. */
    public Optional<Found> find() throws InterruptedException {
        return cloud.servers.fresh().stream()
                .filter(server -> server.isMarked(marks -> cloud.isOf(RUN, marks))
                        && server.labels().get(HOST_KEY).isPresent()
                        && !server.addresses().isEmpty())
                .findFirst()
                .map(server -> {
                    String[] entrance =
                            server.labels().get(ENTRANCE).orElseThrow().split(" ", -1);
                    return new Found(
                            new Machine(
                                    server.id(),
                                    server.name(),
                                    new SshAddress(entrance[0], entrance[1], Integer.parseInt(entrance[2])),
                                    entrance[3],
                                    "",
                                    List.of(),
                                    Machine.Kind.LOCKED),
                            server.labels().get(HOST_KEY).orElseThrow());
                });
    }

    /**
     * Boots the controller, after deleting what an earlier attempt left. The controller is not marked as kept, so it is
     * never evicted to make room for a job.
     */
    public Lease boot(Requirements needs, BootOptions options, int pagePort, Provisioner.Progress progress)
            throws InterruptedException {
        Provisioner provisioner = cloud.provisioner(new BootOptions(
                options.image(),
                options.cloud(),
                options.login(),
                options.timeout(),
                options.throttle(),
                Optional.empty()));
        MachineRequest request = new MachineRequest(RUN, 1, 1, List.of(needs), OperatingSystem.of(Mapping.EMPTY));
        provisioner.check(List.of(request));
        provisioner.removeLeftovers(RUN, progress);
        provisioner.prepare(List.of(request), progress);
        Lease lease = provisioner.awaitReservation(request, progress).acquire(progress);
        for (Neutron.SecurityGroup group : cloud.securityGroups.fresh()) {
            for (String range : group.isMarked(marks -> cloud.isOf(RUN, marks))
                    ? options.cloud().allowFrom()
                    : List.<String>of()) {
                cloud.neutron.admitPort(group.id(), pagePort, range);
            }
        }
        return lease;
    }

    public void markReady(Found controller) throws InterruptedException {
        SshAddress ssh = controller.machine.ssh();
        cloud.nova.addLabels(
                controller.machine.id(),
                new Labels(Map.of(
                        HOST_KEY,
                        controller.hostKey,
                        ENTRANCE,
                        String.join(
                                " ",
                                ssh.user(),
                                ssh.host(),
                                Integer.toString(ssh.port()),
                                controller.machine.address()))));
    }

    public boolean hasCredentialUntil(Instant time) throws InterruptedException {
        return credentials().stream()
                .anyMatch(credential -> credential
                        .labels()
                        .time(Labels.EXPIRES)
                        .filter(time::isBefore)
                        .isPresent());
    }

    /**
     * Creates an application credential for the controller. Returns the files that it needs to log in, keyed by their
     * paths from its home directory.
     */
    public Map<String, Secret> newCredential(Instant expiry) throws InterruptedException {
        return new ApplicationCredentials(cloud.session)
                .create(
                        cloud.namePrefix(RUN) + "-"
                                + UUID.randomUUID().toString().substring(0, 8),
                        cloud.marks(RUN, "1").labels(),
                        expiry);
    }

    /**
     * Deletes the controller's credentials. If this login may not delete one, that is only a warning, since a
     * credential costs nothing and expires.
     */
    public void deleteCredentials(Consumer<String> gone, Consumer<String> warnings) throws InterruptedException {
        for (ApplicationCredentials.Credential credential : credentials()) {
            if (new ApplicationCredentials(cloud.session).delete(credential)) {
                gone.accept(credential.name());
            } else {
                warnings.accept(
                        "This login may not delete the controller's application credential " + credential.name() + "."
                                + credential
                                        .labels()
                                        .time(Labels.EXPIRES)
                                        .map(end -> " It expires at " + end + ".")
                                        .orElse("")
                                + " To delete it now, log in with a password and run --teardown again.");
            }
        }
    }

    private List<ApplicationCredentials.Credential> credentials() throws InterruptedException {
        return new ApplicationCredentials(cloud.session)
                .list().stream()
                        .filter(credential -> credential
                                .marks()
                                .filter(marks -> cloud.isOf(RUN, marks))
                                .isPresent())
                        .toList();
    }
}

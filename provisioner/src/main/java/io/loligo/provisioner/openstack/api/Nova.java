package io.loligo.provisioner.openstack.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import io.loligo.facets.Words;
import io.loligo.provisioner.waiting.Retries;
import java.time.Duration;
import java.util.Base64;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.openstack4j.api.Builders;
import org.openstack4j.api.types.ServiceType;
import org.openstack4j.model.compute.AbsoluteLimit;
import org.openstack4j.model.compute.Address;
import org.openstack4j.model.compute.builder.ServerCreateBuilder;

/** Servers, flavors and keypairs. */
public final class Nova {
    private final Session session;

    public Nova(Session session) {
        this.session = session;
    }

    public record Flavor(String id, String name, int cpus, int ram, int disk) {
        @Override
        public String toString() {
            return name + " (" + Words.count(cpus, "vCPU") + ", " + ram + " MB RAM, " + disk + " GB disk)";
        }
    }

    /** Its addresses list IPv4 before IPv6, and may be empty for a while after it is active. */
    public record Server(
            String id, String name, String status, String flavorId, List<String> addresses, Labels labels, String fault)
            implements Resource {

        @Override
        public String kind() {
            return "server";
        }
    }

    /** With a boot volume, the image is not used. */
    public record NewServer(
            String name,
            Labels labels,
            String flavorId,
            String imageId,
            Optional<String> bootVolumeId,
            Place place,
            Greeting greeting) {}

    public record Place(String networkId, Optional<String> securityGroup, Optional<String> zone) {}

    /** What the guest finds at its first boot. */
    public record Greeting(Optional<String> keyName, String userData, boolean configDrive) {}

    /**
     * What a server is doing.
     *
     * @param task the change that nova is making to it, such as {@code pausing}
     */
    public record State(String status, Optional<String> task) {}

    public enum PowerAction {
        PAUSE,
        RESET,
        STOP,
        START
    }

    public List<String> zones() throws InterruptedException {
        return session.get(ServiceType.COMPUTE, "/os-availability-zone").json().findValuesAsText("zoneName");
    }

    public List<Flavor> flavors() throws InterruptedException {
        return session.list(
                (os, page) -> os.compute().flavors().list(page).stream()
                        .filter(flavor -> !Objects.equals(flavor.isDisabled(), true))
                        .map(flavor -> new Flavor(
                                flavor.getId(), flavor.getName(), flavor.getVcpus(), flavor.getRam(), flavor.getDisk()))
                        .toList(),
                Flavor::id);
    }

    /** The keypair's public key; empty if there is no such keypair. */
    public Optional<String> publicKey(String keyName) throws InterruptedException {
        return session.lookUp(os -> requireNonNullElse(
                os.compute().keypairs().get(Swift.escape(keyName)).getPublicKey(), ""));
    }

    public List<String> keyNames() throws InterruptedException {
        return session.ask(os -> os.compute().keypairs().list().stream()
                .map(keypair -> keypair.getName())
                .toList());
    }

    public Map<Allowance.Of, Allowance> quota() throws InterruptedException {
        return session.ask(os -> {
            AbsoluteLimit limits = os.compute().quotaSets().limits().getAbsolute();
            return Map.of(
                    Allowance.Of.INSTANCES,
                            new Allowance(limits.getMaxTotalInstances(), limits.getTotalInstancesUsed()),
                    Allowance.Of.CORES, new Allowance(limits.getMaxTotalCores(), limits.getTotalCoresUsed()),
                    Allowance.Of.RAM, new Allowance(limits.getMaxTotalRAMSize(), limits.getTotalRAMUsed()));
        });
    }

    /** Returns the new server's id. */
    public String boot(NewServer server) throws InterruptedException {
        ServerCreateBuilder request = Builders.server()
                .name(server.name())
                .flavor(server.flavorId())
                .networks(List.of(server.place.networkId))
                .addMetadata(server.labels.all())
                .userData(Base64.getEncoder().encodeToString(server.greeting.userData.getBytes(UTF_8)));
        server.bootVolumeId.ifPresentOrElse(
                id -> request.blockDevice(Builders.blockDeviceMapping()
                        .uuid(id)
                        .bootIndex(0)
                        .deleteOnTermination(true)
                        .build()),
                () -> request.image(server.imageId));
        server.place.securityGroup.ifPresent(request::addSecurityGroup);
        server.place.zone.ifPresent(request::availabilityZone);
        server.greeting.keyName.ifPresent(request::keypairName);
        if (server.greeting.configDrive) {
            request.configDrive(true);
        }
        return session.ask(os -> os.compute().servers().boot(request.build()).getId());
    }

    public List<Server> servers() throws InterruptedException {
        return session.list(
                (os, page) -> os.compute().servers().list(page).stream()
                        .map(Nova::copy)
                        .toList(),
                Server::id);
    }

    public void attach(String serverId, String volumeId) throws InterruptedException {
        session.tell(os -> os.compute().servers().attachVolume(serverId, volumeId, null));
    }

    /** Its other labels stay. A server that is between two states is waited for. */
    public void addLabels(String serverId, Labels labels) throws InterruptedException {
        Retries.within(Duration.ofMinutes(1))
                .afterFailure(ApiException.class, refusal -> refusal.status() == 409)
                .call(() -> session.send(session.call(
                                "POST",
                                ServiceType.COMPUTE,
                                "/servers/" + serverId + "/metadata",
                                Map.of("metadata", labels.all()))
                        .harmlessTwice()));
    }

    public State state(String serverId) throws InterruptedException {
        JsonNode server =
                session.get(ServiceType.COMPUTE, "/servers/" + serverId).json().path("server");
        return new State(
                server.path("status").asText(),
                Optional.ofNullable(server.path("OS-EXT-STS:task_state").textValue()));
    }

    /** Only asks. The change has been made when the server's {@link #state} has no task. */
    public void switchPower(String serverId, PowerAction action) throws InterruptedException {
        Map<String, Object> body = switch (action) {
            case PAUSE -> Collections.singletonMap("pause", null);
            case RESET -> Map.of("reboot", Map.of("type", "HARD"));
            case STOP -> Collections.singletonMap("os-stop", null);
            case START -> Collections.singletonMap("os-start", null);
        };
        session.send(session.call("POST", ServiceType.COMPUTE, "/servers/" + serverId + "/action", body));
    }

    /** Empty where the cloud does not show consoles. */
    public Optional<String> console(String serverId) throws InterruptedException {
        try {
            return session.lookUp(os -> os.compute().servers().getConsoleOutput(serverId, 0));
        } catch (ApiException e) {
            if (e.status() < 500 || e.status() == 501) {
                return Optional.empty();
            }
            throw e;
        }
    }

    /** Only asks. The server is gone when it is no longer listed. */
    public void delete(Server server) throws InterruptedException {
        session.lookUp(os -> os.compute().servers().delete(server.id()));
    }

    private static Server copy(org.openstack4j.model.compute.Server server) {
        List<String> addresses = server.getAddresses() == null
                ? List.of()
                : server.getAddresses().getAddresses().values().stream()
                        .<Address>flatMap(List::stream)
                        .filter(address -> !"floating".equals(address.getType()))
                        .sorted(Comparator.comparingInt(Address::getVersion))
                        .map(Address::getAddr)
                        .toList();
        return new Server(
                server.getId(),
                server.getName(),
                String.valueOf(server.getStatus()),
                requireNonNullElse(server.getFlavorId(), ""),
                addresses,
                Labels.fromMetadata(server.getMetadata()),
                server.getFault() == null
                        ? "no reason given"
                        : server.getFault().getMessage());
    }
}

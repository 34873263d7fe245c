package io.loligo.provisioner.openstack.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import io.loligo.facets.Words;
import io.loligo.provisioner.waiting.Retries;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Base64;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import org.openstack4j.api.Builders;
import org.openstack4j.api.types.ServiceType;
import org.openstack4j.model.compute.builder.ServerCreateBuilder;

/** The client for nova: servers, flavors and keypairs. */
public final class Nova {
    private static final String VERSION = "OpenStack-API-Version";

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

    /**
     * A server as nova last described it.
     *
     * @param addresses the fixed addresses, IPv4 before IPv6; may be empty for a while after the server becomes active
     * @param floatingAddresses how many floating addresses are attached to it
     */
    public record Server(
            String id,
            String name,
            State state,
            String zone,
            String flavorId,
            List<String> addresses,
            int floatingAddresses,
            List<String> securityGroups,
            Labels labels,
            String fault)
            implements Resource {
        private static final String SOFT_DELETED = "SOFT_DELETED";

        @Override
        public String kind() {
            return "server";
        }

        public String status() {
            return state.status;
        }

        /**
         * Whether the server is soft-deleted. With {@code reclaim_instance_interval}, a deleted server keeps its port
         * and volumes but is not listed.
         */
        public boolean isSoftDeleted() {
            return status().equals(SOFT_DELETED);
        }

        /** Whether the server was kept after its job ended, so that it may be evicted for another job. */
        public boolean isKept() {
            return labels.get(Labels.KEPT).isPresent();
        }

        public Server in(State other) {
            return new Server(
                    id, name, other, zone, flavorId, addresses, floatingAddresses, securityGroups, labels, fault);
        }
    }

    /** A request for a server. If it has a boot volume, the image is not used. */
    public record NewServer(
            String name,
            Labels labels,
            String flavorId,
            String imageId,
            Optional<String> bootVolumeId,
            Place place,
            GuestConfig greeting) {}

    public record Place(String networkId, Optional<String> securityGroup, Optional<String> zone) {}

    /** The keypair and user data that the guest receives at its first boot. */
    public record GuestConfig(Optional<String> keyName, String userData, boolean configDrive) {}

    /**
     * What a server is doing.
     *
     * @param task the change that nova is making to it, such as {@code pausing}
     */
    public record State(String status, Optional<String> task) {
        @Override
        public String toString() {
            return status + task.map(doing -> " (" + doing + ")").orElse("");
        }
    }

    public enum PowerAction {
        PAUSE,
        RESET,
        STOP,
        START
    }

    public List<String> zones() throws InterruptedException {
        return session.getIfAllowed(ServiceType.COMPUTE, "/os-availability-zone")
                .findValuesAsText("zoneName");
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

    /** Returns the keypair's public key, or empty if there is no such keypair. */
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
        JsonNode limits = session.getIfAllowed(ServiceType.COMPUTE, "/limits").at("/limits/absolute");
        return Map.of(
                Allowance.Of.INSTANCES, Allowance.in(limits, "maxTotalInstances", "totalInstancesUsed"),
                Allowance.Of.CORES, Allowance.in(limits, "maxTotalCores", "totalCoresUsed"),
                Allowance.Of.RAM, Allowance.in(limits, "maxTotalRAMSize", "totalRAMUsed"));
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
        return session.listJson(ServiceType.COMPUTE, "/servers/detail", "servers", Map.of()).stream()
                .map(Nova::parse)
                .toList();
    }

    /** Looks up a server, and returns empty if it is gone. Unlike the list, this also finds a soft-deleted server. */
    public Optional<Server> server(String id) throws InterruptedException {
        try {
            return Optional.of(parse(session.get(ServiceType.COMPUTE, "/servers/" + id)
                            .json()
                            .path("server")))
                    .filter(server -> !server.status().equals("DELETED"));
        } catch (ApiException e) {
            if (e.status() == 404) {
                return Optional.empty();
            }
            throw e;
        }
    }

    /** Lists soft-deleted servers. Users who are not administrators see them only in a {@code changes-since} query. */
    public List<Server> softDeletedServers() throws InterruptedException {
        Instant since = Instant.now().minus(Duration.ofDays(365)).truncatedTo(ChronoUnit.DAYS);
        return session.getIfAllowed(
                        ServiceType.COMPUTE,
                        "/servers/detail?status=" + Server.SOFT_DELETED + "&changes-since=" + since)
                .path("servers")
                .valueStream()
                .map(Nova::parse)
                .filter(Server::isSoftDeleted)
                .toList();
    }

    /** Counts the servers in cells that do not answer. Below microversion 2.69, nova omits them from its list. */
    public long serversInUnreachableCells() throws InterruptedException {
        return session.sendIfAllowed(session.call("GET", ServiceType.COMPUTE, "/servers", null)
                        .with(VERSION, "compute 2.69"))
                .path("servers")
                .valueStream()
                .filter(server -> server.path("status").asText().equals("UNKNOWN"))
                .count();
    }

    public void attach(String serverId, String volumeId) throws InterruptedException {
        Call request = session.call(
                "POST",
                ServiceType.COMPUTE,
                "/servers/" + serverId + "/os-volume_attachments",
                Map.of("volumeAttachment", Map.of("volumeId", volumeId)));
        try {
            session.send(request);
        } catch (ApiException e) {
            if (e.status() != 400 || !e.reason().matches("(?is).*multi-?attach.*")) {
                throw e;
            }
            // A volume of a multiattach type needs this microversion, which older clouds would refuse.
            session.send(request.with(VERSION, "compute 2.60"));
        }
    }

    /** Adds labels and keeps the server's other ones. Retries while the server is changing state. */
    public void addLabels(String serverId, Labels labels) throws InterruptedException {
        sendLabels("POST", serverId, labels);
    }

    public void replaceLabels(String serverId, Labels labels) throws InterruptedException {
        sendLabels("PUT", serverId, labels);
    }

    private void sendLabels(String method, String serverId, Labels labels) throws InterruptedException {
        Retries.within(Duration.ofMinutes(1))
                .afterFailure(ApiException.class, refusal -> refusal.status() == 409)
                .call(() -> session.send(session.call(
                                method,
                                ServiceType.COMPUTE,
                                "/servers/" + serverId + "/metadata",
                                Map.of("metadata", labels.all()))
                        .asRepeatable()));
    }

    public List<String> tags(String serverId) throws InterruptedException {
        return session.send(tagCall("GET", serverId, ""))
                .json()
                .path("tags")
                .valueStream()
                .map(JsonNode::asText)
                .toList();
    }

    public void addTag(String serverId, String tag) throws InterruptedException {
        session.send(tagCall("PUT", serverId, "/" + tag));
    }

    public void removeTag(String serverId, String tag) throws InterruptedException {
        session.send(tagCall("DELETE", serverId, "/" + tag));
    }

    private Call tagCall(String method, String serverId, String rest) {
        return session.call(method, ServiceType.COMPUTE, "/servers/" + serverId + "/tags" + rest, null)
                .with(VERSION, "compute 2.26");
    }

    public State state(String serverId) throws InterruptedException {
        return stateOf(
                session.get(ServiceType.COMPUTE, "/servers/" + serverId).json().path("server"));
    }

    private static State stateOf(JsonNode server) {
        return new State(
                server.path("status").asText(),
                Optional.ofNullable(server.path("OS-EXT-STS:task_state").textValue()));
    }

    /** Requests the action without waiting for it. It is complete when the server's {@link #state} has no task. */
    public void switchPower(String serverId, PowerAction action) throws InterruptedException {
        Map<String, Object> body = switch (action) {
            case PAUSE -> Collections.singletonMap("pause", null);
            case RESET -> Map.of("reboot", Map.of("type", "HARD"));
            case STOP -> Collections.singletonMap("os-stop", null);
            case START -> Collections.singletonMap("os-start", null);
        };
        session.send(session.call("POST", ServiceType.COMPUTE, "/servers/" + serverId + "/action", body));
    }

    /** Returns the server's console log, or empty if the cloud does not provide it. */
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

    /** Requests the deletion without waiting for it. The server is gone when it can no longer be looked up. */
    public void delete(Server server) throws InterruptedException {
        if (server.isSoftDeleted()) {
            try {
                session.send(session.call(
                                "POST",
                                ServiceType.COMPUTE,
                                "/servers/" + server.id() + "/action",
                                Collections.singletonMap("forceDelete", null))
                        .asRepeatable());
            } catch (ApiException e) {
                if (e.status() != 404) {
                    throw e;
                }
            }
        } else {
            session.lookUp(os -> os.compute().servers().delete(server.id()));
        }
    }

    /**
     * Parses a server from JSON. openstack4j's model is not used because it lacks some states, such as SOFT_DELETED.
     */
    private static Server parse(JsonNode server) {
        Map<Boolean, List<JsonNode>> byFloating = server.path("addresses")
                .valueStream()
                .flatMap(JsonNode::valueStream)
                .collect(Collectors.partitioningBy(
                        address -> address.path("OS-EXT-IPS:type").asText().equals("floating")));
        return new Server(
                server.path("id").asText(),
                server.path("name").asText(),
                stateOf(server),
                server.path("OS-EXT-AZ:availability_zone").asText(""),
                server.at("/flavor/id").asText(""),
                requireNonNull(byFloating.get(false)).stream()
                        .map(address -> address.path("addr").asText())
                        .sorted(Comparator.comparing(address -> address.contains(":")))
                        .toList(),
                requireNonNull(byFloating.get(true)).size(),
                server.path("security_groups").findValuesAsText("name"),
                Labels.fromFields(server.path("metadata")),
                server.at("/fault/message").asText("no reason given"));
    }
}

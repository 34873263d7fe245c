package io.loligo.provisioner.openstack.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.openstack4j.api.Builders;
import org.openstack4j.api.types.ServiceType;
import org.openstack4j.model.network.builder.NetSecurityGroupRuleBuilder;

/**
 * The client for neutron: networks, security groups and floating addresses. A cloud may lack either of the last two.
 */
public final class Neutron {
    private final Session session;

    public Neutron(Session session) {
        this.session = session;
    }

    /**
     * A network that the project can see.
     *
     * @param usable whether the project may put a server on it
     * @param filtered whether security groups apply on it
     */
    public record Network(String id, String name, boolean usable, boolean external, boolean filtered) {}

    public record SecurityGroup(String id, String name, Labels labels) implements Resource {
        @Override
        public String kind() {
            return "security group";
        }
    }

    /**
     * A floating address. The name is the address itself.
     *
     * @param described whether it has a description, a tag or a DNS name, which suggests that someone has reserved it
     * @param revision grows with each change; 0 on a cloud that does not count revisions
     */
    public record FloatingIp(
            String id, String name, String networkId, String portId, boolean described, int revision, Labels labels)
            implements Resource {
        @Override
        public String kind() {
            return "floating address";
        }
    }

    public List<Network> networks() throws InterruptedException {
        return session.listJson(ServiceType.NETWORK, "/v2.0/networks", "networks", Map.of()).stream()
                .map(network -> {
                    boolean external = network.path("router:external").asBoolean();
                    return new Network(
                            network.path("id").asText(),
                            network.path("name").asText(),
                            // Nova refuses a network that has no subnet.
                            !(network.has("subnets") && network.get("subnets").isEmpty())
                                    && (!external
                                            || network.path("shared").asBoolean()
                                            || session.projectId()
                                                    .equals(network.path("project_id")
                                                            .asText(network.path("tenant_id")
                                                                    .asText()))),
                            external,
                            network.path("port_security_enabled").asBoolean(true));
                })
                .toList();
    }

    /** Returns the id of the external network to which one of the project's routers connects this network. */
    public Optional<String> gatewayOf(Network network) throws InterruptedException {
        for (JsonNode router : optional("routers", Map.of()).orElse(List.of())) {
            JsonNode outside = router.at("/external_gateway_info/network_id");
            if (outside.isTextual()
                    && !ports(Map.of(
                                    "network_id",
                                    network.id,
                                    "device_id",
                                    router.path("id").asText()))
                            .isEmpty()) {
                return Optional.of(outside.asText());
            }
        }
        return Optional.empty();
    }

    public List<String> portsOf(String serverId) throws InterruptedException {
        return ports(Map.of("device_id", serverId));
    }

    private List<String> ports(Map<String, String> filter) throws InterruptedException {
        return session.listJson(ServiceType.NETWORK, "/v2.0/ports", "ports", filter).stream()
                .map(port -> port.path("id").asText())
                .toList();
    }

    /** Returns the network quotas, omitting any that the cloud does not report. */
    public Map<Allowance.Of, Allowance> quota() throws InterruptedException {
        JsonNode quota = session.getIfAllowed(ServiceType.NETWORK, "/v2.0/quotas/" + session.projectId() + "/details")
                .path("quota");
        Map<Allowance.Of, Allowance> known = new EnumMap<>(Allowance.Of.class);
        Map.of(
                        "port",
                        Allowance.Of.PORTS,
                        "floatingip",
                        Allowance.Of.FLOATING_IPS,
                        "security_group",
                        Allowance.Of.SECURITY_GROUPS)
                .forEach((name, of) -> {
                    if (quota.has(name)) {
                        known.put(
                                of,
                                new Allowance(
                                        quota.get(name).path("limit").asLong(-1),
                                        quota.get(name).path("used").asLong()));
                    }
                });
        return known;
    }

    public boolean hasSecurityGroups() throws InterruptedException {
        return own("security-groups").isPresent();
    }

    public List<SecurityGroup> securityGroups() throws InterruptedException {
        return own("security-groups").orElse(List.of()).stream()
                .map(group -> new SecurityGroup(
                        group.path("id").asText(), group.path("name").asText(), labels(group)))
                .toList();
    }

    public List<FloatingIp> floatingIps() throws InterruptedException {
        return own("floatingips").orElse(List.of()).stream()
                .map(ip -> new FloatingIp(
                        ip.path("id").asText(),
                        ip.path("floating_ip_address").asText(),
                        ip.path("floating_network_id").asText(),
                        ip.path("port_id").asText(""),
                        !(ip.path("description").asText("")
                                                + ip.path("dns_name").asText(""))
                                        .isBlank()
                                || !ip.path("tags").isEmpty(),
                        ip.path("revision_number").asInt(),
                        labels(ip)))
                .toList();
    }

    /** Lists only this project's resources. Without the filter, an administrator would see those of every project. */
    private Optional<List<JsonNode>> own(String collection) throws InterruptedException {
        return optional(collection, Map.of("tenant_id", session.projectId()));
    }

    /**
     * Lists a collection, or returns empty if the extension is missing (404, 501) or forbidden (403). Listing the
     * networks first confirms that the endpoint itself works.
     */
    private Optional<List<JsonNode>> optional(String collection, Map<String, String> filter)
            throws InterruptedException {
        try {
            return Optional.of(
                    session.listJson(ServiceType.NETWORK, "/v2.0/" + collection, collection.replace('-', '_'), filter));
        } catch (ApiException e) {
            if (e.status() != 403 && e.status() != 404 && e.status() != 501) {
                throw e;
            }
            session.get(ServiceType.NETWORK, "/v2.0/networks?limit=1");
            return Optional.empty();
        }
    }

    private static Labels labels(JsonNode resource) {
        return Labels.fromDescription(resource.path("description").asText(""));
    }

    /** Returns the new group's id. */
    public String createSecurityGroup(String name, Labels labels) throws InterruptedException {
        return session.ask(os -> os.networking()
                .securitygroup()
                .create(Builders.securityGroup()
                        .name(name)
                        .description(labels.asDescription())
                        .build())
                .getId());
    }

    public void relabel(String groupId, Labels labels) throws InterruptedException {
        session.send(session.call(
                "PUT",
                ServiceType.NETWORK,
                "/v2.0/security-groups/" + groupId,
                Map.of("security_group", Map.of("description", labels.asDescription()))));
    }

    public void relabel(FloatingIp ip, Labels labels) throws InterruptedException {
        session.send(session.call(
                "PUT",
                ServiceType.NETWORK,
                "/v2.0/floatingips/" + ip.id,
                Map.of("floatingip", Map.of("description", labels.asDescription()))));
    }

    /** Puts the port in this security group, and removes it from all others. */
    public void moveToGroup(String portId, String groupId) throws InterruptedException {
        session.send(session.call(
                "PUT",
                ServiceType.NETWORK,
                "/v2.0/ports/" + portId,
                Map.of("port", Map.of("security_groups", List.of(groupId)))));
    }

    /** The target of a floating address. A port may have several fixed addresses, so neutron must be told which one. */
    public record Destination(String portId, String address) {}

    /** Returns the new address's id. */
    public String createFloatingIp(String networkId, Destination to, Labels labels) throws InterruptedException {
        Map<String, String> ip = Map.of(
                "floating_network_id",
                networkId,
                "port_id",
                to.portId,
                "fixed_ip_address",
                to.address,
                "description",
                labels.asDescription());
        return session.send(session.call("POST", ServiceType.NETWORK, "/v2.0/floatingips", Map.of("floatingip", ip)))
                .json()
                .at("/floatingip/id")
                .asText();
    }

    /**
     * Attaches the address, or detaches it if there is no destination. Returns false if the address has changed since
     * it was listed.
     */
    @CanIgnoreReturnValue
    public boolean point(FloatingIp ip, Optional<Destination> to) throws InterruptedException {
        Map<String, String> change = to.map(port -> Map.of("port_id", port.portId, "fixed_ip_address", port.address))
                .orElse(Collections.singletonMap("port_id", null));
        Call request =
                session.call("PUT", ServiceType.NETWORK, "/v2.0/floatingips/" + ip.id, Map.of("floatingip", change));
        try {
            session.send(ip.revision == 0 ? request : request.with("If-Match", "revision_number=" + ip.revision));
            return true;
        } catch (ApiException e) {
            if (e.status() != 412 && e.status() != 404) {
                throw e;
            }
            return false;
        }
    }

    public void admitPort(String groupId, int port, String fromCidr) throws InterruptedException {
        admit(
                groupId,
                Builders.securityGroupRule()
                        .ethertype(fromCidr.contains(":") ? "IPv6" : "IPv4")
                        .protocol("tcp")
                        .portRangeMin(port)
                        .portRangeMax(port)
                        .remoteIpPrefix(fromCidr));
    }

    public void admitMembers(String groupId) throws InterruptedException {
        for (String family : List.of("IPv4", "IPv6")) {
            admit(groupId, Builders.securityGroupRule().ethertype(family).remoteGroupId(groupId));
        }
    }

    private void admit(String groupId, NetSecurityGroupRuleBuilder rule) throws InterruptedException {
        try {
            session.tell(os -> os.networking()
                    .securityrule()
                    .create(rule.securityGroupId(groupId).direction("ingress").build()));
        } catch (ApiException e) {
            if (e.status() != 409 || !e.reason().contains("already exists")) {
                throw e;
            }
        }
    }

    public void delete(SecurityGroup group) throws InterruptedException {
        session.lookUp(os -> os.networking().securitygroup().delete(group.id()));
    }

    public void delete(FloatingIp ip) throws InterruptedException {
        session.lookUp(os -> os.networking().floatingip().delete(ip.id()));
    }
}

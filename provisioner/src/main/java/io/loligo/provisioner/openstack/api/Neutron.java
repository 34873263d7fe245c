package io.loligo.provisioner.openstack.api;

import io.loligo.provisioner.SshAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.openstack4j.api.Builders;
import org.openstack4j.model.network.builder.NetSecurityGroupRuleBuilder;

/** Networks and security groups. */
public final class Neutron {
    private final Session session;

    public Neutron(Session session) {
        this.session = session;
    }

    /** It is usable if the project may put a server on it. */
    public record Network(String id, String name, boolean usable) {}

    public record SecurityGroup(String id, String name, Optional<Marks> marks) implements Resource {
        @Override
        public String kind() {
            return "security group";
        }
    }

    public List<Network> networks() throws InterruptedException {
        return session.list(
                (os, page) -> os.networking().network().list(page).stream()
                        .map(network -> new Network(
                                network.getId(),
                                network.getName(),
                                !network.isRouterExternal()
                                        || network.isShared()
                                        || session.projectId().equals(network.getTenantId())))
                        .toList(),
                Network::id);
    }

    /** The project's own: an administrator would otherwise see everyone's. */
    public List<SecurityGroup> securityGroups() throws InterruptedException {
        return session.list(
                (os, page) -> {
                    Map<String, String> query = new HashMap<>(page);
                    query.put("tenant_id", session.projectId());
                    return os.networking().securitygroup().list(query).stream()
                            .map(group -> new SecurityGroup(
                                    group.getId(), group.getName(), Marks.fromDescription(group.getDescription())))
                            .toList();
                },
                SecurityGroup::id);
    }

    /** Returns the new group's id. */
    public String createSecurityGroup(String name, Marks marks) throws InterruptedException {
        return session.ask(os -> os.networking()
                .securitygroup()
                .create(Builders.securityGroup()
                        .name(name)
                        .description(marks.asDescription())
                        .build())
                .getId());
    }

    public void admitSsh(String groupId, String fromCidr) throws InterruptedException {
        admit(
                groupId,
                Builders.securityGroupRule()
                        .ethertype(fromCidr.contains(":") ? "IPv6" : "IPv4")
                        .protocol("tcp")
                        .portRangeMin(SshAddress.DEFAULT_PORT)
                        .portRangeMax(SshAddress.DEFAULT_PORT)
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
}

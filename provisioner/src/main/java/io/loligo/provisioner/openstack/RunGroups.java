package io.loligo.provisioner.openstack;

import io.loligo.provisioner.openstack.api.Marks;
import io.loligo.provisioner.openstack.api.Neutron;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;

/** Each run's security group: SSH from outside, and everything between members. */
final class RunGroups {
    private final Cloud cloud;
    private final Set<String> withRules = ConcurrentHashMap.newKeySet();

    RunGroups(Cloud cloud) {
        this.cloud = cloud;
    }

    /** Returns the group's id. It looks each time, since another run removes a group that it finds unused. */
    String ensure(String run) throws InterruptedException {
        Marks marks = cloud.marks(run, Marks.ALL_JOBS);
        Optional<Neutron.SecurityGroup> existing = cloud.securityGroups.fresh().stream()
                .filter(group -> group.isMarked(marks::equals))
                .findFirst();
        String id = existing.isPresent()
                ? existing.get().id()
                : cloud.neutron.createSecurityGroup(cloud.namePrefix(run), marks);
        if (!withRules.contains(id)) {
            cloud.neutron.admitMembers(id);
            cloud.neutron.admitSsh(id, "0.0.0.0/0");
            cloud.neutron.admitSsh(id, "::/0");
            withRules.add(id);
        }
        return id;
    }

    void removeIfUnused(String run) throws InterruptedException {
        Predicate<Marks> ofRun = marks -> cloud.isOurs(marks) && marks.run().equals(run);
        if (cloud.servers.fresh().stream().noneMatch(server -> server.isMarked(ofRun))) {
            new Sweep(cloud, cloud.marks(run, Marks.ALL_JOBS)::equals, resource -> {}).run();
        }
    }
}

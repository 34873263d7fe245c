package io.loligo.provisioner.openstack;

import io.loligo.provisioner.openstack.api.Allowance;
import io.loligo.provisioner.openstack.api.Cinder;
import io.loligo.provisioner.openstack.api.Marks;
import io.loligo.provisioner.openstack.api.Nova;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The cluster's machines whose jobs have ended. The cloud itself records which those are, so any run can tell them from
 * the machines of another run that is still going.
 *
 * @param servers oldest first
 */
record KeptMachines(List<Nova.Server> servers, List<Cinder.Volume> volumes, List<Nova.Flavor> flavors) {
    /** Server metadata: when the job ended, in seconds since 1970. */
    static final String KEPT_SINCE = "loligo-kept";

    static KeptMachines of(Cloud cloud) throws InterruptedException {
        List<Nova.Server> kept = cloud.servers.fresh().stream()
                .filter(server ->
                        server.isMarked(cloud::isOurs) && server.metadata().containsKey(KEPT_SINCE))
                .sorted(Comparator.comparing(server -> server.metadata().getOrDefault(KEPT_SINCE, "")))
                .toList();
        return kept.isEmpty()
                ? new KeptMachines(kept, List.of(), List.of())
                : new KeptMachines(kept, cloud.volumes.fresh(), cloud.nova.flavors());
    }

    long holding(Allowance.Of quota) {
        return jobs().mapToLong(job -> holding(job, quota)).sum();
    }

    Optional<Marks> oldestHolding(Allowance.Of quota) {
        return jobs().filter(job -> holding(job, quota) > 0).findFirst();
    }

    private Stream<Marks> jobs() {
        return servers.stream().flatMap(server -> server.marks().stream()).distinct();
    }

    private long holding(Marks job, Allowance.Of quota) {
        List<Nova.Flavor> sizes = servers.stream()
                .filter(server -> server.isMarked(job::equals))
                .flatMap(server -> flavors.stream().filter(flavor -> flavor.id().equals(server.flavorId())))
                .toList();
        List<Cinder.Volume> disks =
                volumes.stream().filter(volume -> volume.isMarked(job::equals)).toList();
        return switch (quota) {
            case INSTANCES -> sizes.size();
            case CORES -> sizes.stream().mapToLong(Nova.Flavor::cpus).sum();
            case RAM -> sizes.stream().mapToLong(Nova.Flavor::ram).sum();
            case VOLUMES -> disks.size();
            case GIGABYTES -> disks.stream().mapToLong(Cinder.Volume::gigabytes).sum();
        };
    }
}

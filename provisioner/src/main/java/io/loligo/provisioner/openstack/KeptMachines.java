package io.loligo.provisioner.openstack;

import io.loligo.provisioner.openstack.api.Allowance;
import io.loligo.provisioner.openstack.api.Labels;
import io.loligo.provisioner.openstack.api.Marks;
import io.loligo.provisioner.openstack.api.Nova;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The cluster's machines whose jobs have ended. The cloud itself records which those are, so any run can tell them from the
 * machines of another run that is still going.
 *
 * @param byJob oldest first
 */
record KeptMachines(Map<Marks, Amounts> byJob) {
    static final KeptMachines NONE = new KeptMachines(Map.of());

    static KeptMachines of(Cloud cloud) throws InterruptedException {
        List<Nova.Server> kept = cloud.servers.fresh().stream()
                .filter(server -> server.isMarked(cloud::isOurs)
                        && server.labels().time(Labels.KEPT).isPresent())
                .sorted(Comparator.comparing(
                        server -> server.labels().time(Labels.KEPT).orElseThrow()))
                .toList();
        if (kept.isEmpty()) {
            return NONE;
        }
        Map<Marks, Amounts> byJob = new LinkedHashMap<>();
        List<Nova.Flavor> flavors = cloud.nova.flavors();
        for (Nova.Server server : kept) {
            Nova.Flavor flavor = flavors.stream()
                    .filter(each -> each.id().equals(server.flavorId()))
                    .findFirst()
                    .orElse(new Nova.Flavor("", "", 1, 1, 0));
            byJob.merge(server.marks().orElseThrow(), new Blueprint.Node(flavor, 0, 0, 0).server(), Amounts::plus);
        }
        cloud.volumes
                .fresh()
                .forEach(volume -> volume.marks()
                        .ifPresent(job -> byJob.computeIfPresent(
                                job, (same, held) -> held.plus(Blueprint.volumes(1, volume.gigabytes())))));
        cloud.floatingIps
                .fresh()
                .forEach(ip -> ip.marks()
                        .ifPresent(job -> byJob.computeIfPresent(
                                job, (same, held) -> held.plus(Amounts.of(Allowance.Of.FLOATING_IPS, 1)))));
        return new KeptMachines(byJob);
    }

    Amounts holding() {
        return byJob.values().stream().reduce(Amounts.NONE, Amounts::plus);
    }

    Optional<Marks> oldestHolding(Allowance.Of quota) {
        return byJob.entrySet().stream()
                .filter(job -> job.getValue().get(quota) > 0)
                .map(Map.Entry::getKey)
                .findFirst();
    }
}

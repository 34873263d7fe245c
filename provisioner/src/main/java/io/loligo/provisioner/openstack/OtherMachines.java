package io.loligo.provisioner.openstack;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import io.loligo.provisioner.openstack.api.Allowance;
import io.loligo.provisioner.openstack.api.Labels;
import io.loligo.provisioner.openstack.api.Marks;
import io.loligo.provisioner.openstack.api.Nova;
import io.loligo.provisioner.system.ProcessMark;
import java.time.Instant;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * The cluster's machines that no job of this process is using, and whose quota can or will be freed. Labels in the
 * cloud identify them, so any run can tell them from the machines of another run that is still going.
 *
 * @param keptByJob the quota held by the machines of each job that has ended, in eviction order
 * @param marksByServer keyed by the server's id
 * @param ofWorkers the quota that other workers' jobs hold until they end
 */
record OtherMachines(Map<Marks, Amounts> keptByJob, Map<String, Marks> marksByServer, Amounts ofWorkers) {
    static final OtherMachines NONE = new OtherMachines(Map.of(), Map.of(), Amounts.NONE);

    static OtherMachines of(Cloud cloud) throws InterruptedException {
        List<Nova.Server> servers = cloud.servers.fresh().stream()
                .filter(server ->
                        server.isMarked(cloud::isOurs) && (keptSince(server).isPresent() || isAnotherWorkers(server)))
                .sorted(Comparator.comparing((Nova.Server server) -> !ReuseLabels.isIdle(server))
                        .thenComparing(server -> keptSince(server).orElse(Instant.MAX)))
                .toList();
        if (servers.isEmpty()) {
            return NONE;
        }
        Map<Marks, Amounts> byJob = amountsByJob(cloud, servers);
        Amounts all = sum(byJob);
        byJob.keySet()
                .retainAll(servers.stream()
                        .filter(server -> keptSince(server).isPresent())
                        .flatMap(server -> server.marks().stream())
                        .collect(toSet()));
        return new OtherMachines(
                byJob,
                servers.stream()
                        .collect(Collectors.toMap(
                                Nova.Server::id, server -> server.marks().orElseThrow(), (one, same) -> one)),
                all.minus(sum(byJob)));
    }

    private static Optional<Instant> keptSince(Nova.Server server) {
        return server.labels().time(Labels.KEPT);
    }

    private static boolean isAnotherWorkers(Nova.Server server) {
        return server.isMarked(marks -> !marks.run().worker().isEmpty())
                && server.labels()
                        .get(Labels.PROCESS)
                        .filter(process -> !process.equals(ProcessMark.OWN)
                                && ProcessMark.state(process) != ProcessMark.State.DEAD)
                        .isPresent();
    }

    private static Map<Marks, Amounts> amountsByJob(Cloud cloud, List<Nova.Server> servers)
            throws InterruptedException {
        Map<Marks, Amounts> byJob = new LinkedHashMap<>();
        List<Nova.Flavor> flavors = cloud.nova.flavors();
        for (Nova.Server server : servers) {
            Nova.Flavor flavor = flavors.stream()
                    .filter(each -> each.id().equals(server.flavorId()))
                    .findFirst()
                    .orElse(new Nova.Flavor("", "", 1, 1, 0));
            byJob.merge(
                    server.marks().orElseThrow(),
                    new Blueprint.Node(flavor, 0, 0, 0)
                            .server()
                            .plus(Amounts.of(Allowance.Of.FLOATING_IPS, server.floatingAddresses())),
                    Amounts::plus);
        }
        cloud.volumes
                .fresh()
                .forEach(volume -> volume.marks()
                        .ifPresent(job -> byJob.computeIfPresent(
                                job, (same, held) -> held.plus(Blueprint.volumes(1, volume.gigabytes())))));
        // Nova's count includes borrowed addresses but lags for new ones, so ask neutron where nova shows none.
        Set<Marks> counted = byJob.keySet().stream()
                .filter(job -> requireNonNull(byJob.get(job)).get(Allowance.Of.FLOATING_IPS) > 0)
                .collect(toSet());
        cloud.floatingIps
                .fresh()
                .forEach(ip -> ip.marks()
                        .filter(job -> !counted.contains(job))
                        .ifPresent(job -> byJob.computeIfPresent(
                                job, (same, held) -> held.plus(Amounts.of(Allowance.Of.FLOATING_IPS, 1)))));
        return byJob;
    }

    private static Amounts sum(Map<Marks, Amounts> byJob) {
        return byJob.values().stream().reduce(Amounts.NONE, Amounts::plus);
    }

    /** Returns the quota that kept machines hold, leaving out the jobs of the servers with these ids. */
    Amounts kept(Set<String> spared) {
        return sum(without(spared));
    }

    /** Returns the next job to evict among those whose machines hold some of this quota. */
    Optional<Marks> nextToEvict(Allowance.Of quota, Set<String> spared) {
        return without(spared).entrySet().stream()
                .filter(job -> job.getValue().get(quota) > 0)
                .map(Map.Entry::getKey)
                .findFirst();
    }

    private Map<Marks, Amounts> without(Set<String> serverIds) {
        Map<Marks, Amounts> rest = new LinkedHashMap<>(keptByJob);
        serverIds.forEach(id -> rest.remove(marksByServer.get(id)));
        return rest;
    }
}

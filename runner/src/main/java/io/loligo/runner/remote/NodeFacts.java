package io.loligo.runner.remote;

import static java.util.stream.Collectors.joining;

import io.loligo.facets.job.Role;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Origin;
import io.loligo.provisioner.Machine;
import io.loligo.runner.findings.MetricsFile;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.Node;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * What commands are told about a node.
 *
 * @param stateDirectory holds what {@code nuke} needs to know if the job never ends
 */
public record NodeFacts(
        Machine machine, List<Role> roles, List<String> volumes, String testDirectory, String stateDirectory) {
    /** The file in the test directory that describes the cluster. */
    public static final String CLUSTER_FILE = "cluster.json";

    /**
     * Describes the cluster for {@link #CLUSTER_FILE}. A role that several nodes have maps to the first node's address.
     */
    public static Mapping describe(List<? extends Node> nodes) {
        Map<String, String> addresses = new HashMap<>();
        nodes.forEach(node -> node.roles().forEach(role -> addresses.putIfAbsent(role.name(), node.address())));
        return Mapping.of(
                Map.of(
                        "roles",
                        addresses,
                        "nodes",
                        nodes.stream()
                                .map(node -> Map.of(
                                        "name",
                                        node.name(),
                                        "address",
                                        node.address(),
                                        "roles",
                                        node.roles(),
                                        "volumes",
                                        node.volumes(),
                                        "test_directory",
                                        node.testDirectory()))
                                .toList()),
                Origin.BUILT_IN);
    }

    static String stateDirectory(String home, Machine machine) {
        return home + "/.loligo/" + machine.name();
    }

    /**
     * Returns shell code that refuses a command if the job has lost its lock. The check runs on the node, since a
     * suspended worker cannot know that it has lost the lock.
     */
    String guard(long fence) {
        return "f=0; read -r f 2>/dev/null <%s; [ \"$f\" -le %d ] || { echo 'This job has lost its lock.' >&2; exit 125; }; "
                .formatted(Command.quote(stateDirectory + "/fence"), fence);
    }

    Map<String, String> variables(List<NodeFacts> cluster) {
        Map<String, String> variables = new LinkedHashMap<>();
        variables.put("TESTDIR", testDirectory);
        variables.put("LOLIGO_CLUSTER", testDirectory + "/" + CLUSTER_FILE);
        variables.put("LOLIGO_METRICS", testDirectory + "/archive/" + MetricsFile.NAME);
        variables.put("LOLIGO_STATE", stateDirectory);
        variables.put("LOLIGO_NODE", machine.name());
        variables.put("LOLIGO_ROLES", roles.stream().map(Role::name).collect(joining(" ")));
        variables.put("LOLIGO_ADDRESS", machine.address());
        variables.put("LOLIGO_VOLUMES", String.join("\n", volumes));
        IntStream.range(0, volumes.size())
                .forEach(index -> variables.put("LOLIGO_VOLUME_" + index, volumes.get(index)));
        variables.put(
                "LOLIGO_VOLUME_GB",
                machine.disks().isEmpty()
                        ? "0"
                        : Integer.toString(machine.disks().get(0).gigabytes()));
        variables.put(
                "LOLIGO_PEERS",
                cluster.stream()
                        .map(peer -> peer.machine.address() + " "
                                + peer.machine.ssh().port())
                        .collect(joining("\n")));
        for (NodeFacts peer : cluster) {
            for (Role role : peer.roles) {
                variables.putIfAbsent(
                        "LOLIGO_ADDRESS_" + role.name().toUpperCase(Locale.ROOT).replaceAll("[^A-Z0-9]", "_"),
                        peer.machine.address());
            }
        }
        return variables;
    }
}

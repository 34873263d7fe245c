package io.loligo.runner.node;

import io.loligo.facets.job.Role;
import io.loligo.provisioner.Machine;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** What each command is told about its node and its cluster. */
final class NodeFacts {
    private NodeFacts() {}

    static Map<String, String> variables(
            int index, List<Machine> machines, List<List<Role>> roles, String testDirectory) {
        Machine machine = machines.get(index);
        Map<String, String> variables = new LinkedHashMap<>();
        variables.put("TESTDIR", testDirectory);
        variables.put("LOLIGO_NODE", machine.name());
        variables.put("LOLIGO_ROLES", roles.get(index).stream().map(Role::name).collect(Collectors.joining(" ")));
        variables.put("LOLIGO_ADDRESS", machine.ssh().host());
        variables.put(
                "LOLIGO_VOLUMES",
                machine.disks().stream().map(Machine.Disk::device).collect(Collectors.joining("\n")));
        variables.put(
                "LOLIGO_VOLUME_GB",
                machine.disks().isEmpty()
                        ? "0"
                        : Integer.toString(machine.disks().get(0).gigabytes()));
        variables.put(
                "LOLIGO_PEERS",
                machines.stream()
                        .map(peer -> peer.ssh().host() + " " + peer.ssh().port())
                        .collect(Collectors.joining("\n")));
        for (int node = 0; node < machines.size(); node++) {
            for (Role role : roles.get(node)) {
                variables.putIfAbsent(
                        "LOLIGO_ADDRESS_" + role.name().toUpperCase(Locale.ROOT).replaceAll("[^A-Z0-9]", "_"),
                        machines.get(node).ssh().host());
            }
        }
        return variables;
    }
}

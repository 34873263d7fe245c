package io.loligo.provisioner.openstack;

import io.loligo.facets.Words;
import io.loligo.provisioner.openstack.api.Allowance;
import io.loligo.provisioner.openstack.api.Glance;
import io.loligo.provisioner.openstack.api.Neutron;
import io.loligo.provisioner.openstack.api.Nova;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** A job's machines in the cloud's own terms. */
record Blueprint(Glance.Image image, Neutron.Network network, List<Node> nodes) {
    record Node(Nova.Flavor flavor, int volumeCount, int volumeSize) {
        @Override
        public String toString() {
            return flavor.name()
                    + (volumeCount == 0
                            ? ""
                            : " with " + Words.count(volumeCount, "volume") + " of " + volumeSize + " GB");
        }
    }

    long needs(Allowance.Of quota) {
        return nodes.stream()
                .mapToLong(node -> switch (quota) {
                    case INSTANCES -> 1;
                    case CORES -> node.flavor.cpus();
                    case RAM -> node.flavor.ram();
                    case VOLUMES -> node.volumeCount;
                    case GIGABYTES -> (long) node.volumeCount * node.volumeSize;
                })
                .sum();
    }

    @Override
    public String toString() {
        Map<Node, Long> kinds =
                nodes.stream().collect(Collectors.groupingBy(node -> node, LinkedHashMap::new, Collectors.counting()));
        return kinds.entrySet().stream()
                        .map(kind -> kind.getValue() + " x " + kind.getKey())
                        .collect(Collectors.joining(", "))
                + ", image " + image.name();
    }
}

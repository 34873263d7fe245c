package io.loligo.provisioner.openstack;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;

import io.loligo.facets.Words;
import io.loligo.provisioner.openstack.api.Allowance;
import io.loligo.provisioner.openstack.api.Glance;
import io.loligo.provisioner.openstack.api.Nova;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** A job's machines as the cloud will create them: image, network, user data, flavors and volumes. */
record Blueprint(Glance.Image image, CloudCatalog.Placement placement, String userData, List<Node> nodes) {
    /**
     * One server and its volumes.
     *
     * @param bootVolume the boot volume's size in GB, or 0 if the flavor has a disk
     */
    record Node(Nova.Flavor flavor, int bootVolume, int volumeCount, int volumeSize) {
        Amounts server() {
            return Amounts.of(Allowance.Of.INSTANCES, 1)
                    .plus(Amounts.of(Allowance.Of.PORTS, 1))
                    .plus(Amounts.of(Allowance.Of.CORES, flavor.cpus()))
                    .plus(Amounts.of(Allowance.Of.RAM, flavor.ram()));
        }

        @Override
        public String toString() {
            return flavor.name()
                    + (bootVolume == 0 ? "" : " booting from a volume of " + bootVolume + " GB")
                    + (volumeCount == 0
                            ? ""
                            : " with " + Words.count(volumeCount, "volume") + " of " + volumeSize + " GB");
        }
    }

    static Amounts volumes(long count, long gigabytesEach) {
        return Amounts.of(Allowance.Of.VOLUMES, count).plus(Amounts.of(Allowance.Of.GIGABYTES, count * gigabytesEach));
    }

    Blueprint withOnly(Node node) {
        return new Blueprint(image, placement, userData, List.of(node));
    }

    Amounts needs() {
        return nodes.stream()
                .map(node -> node.server()
                        .plus(volumes(node.volumeCount, node.volumeSize))
                        .plus(volumes(Math.min(1, node.bootVolume), node.bootVolume)))
                .reduce(
                        Amounts.of(
                                Allowance.Of.FLOATING_IPS,
                                placement.floatingNetwork().isPresent() ? nodes.size() : 0),
                        Amounts::plus);
    }

    @Override
    public String toString() {
        Map<Node, Long> kinds =
                nodes.stream().collect(groupingBy(node -> node, LinkedHashMap::new, Collectors.counting()));
        return kinds.entrySet().stream()
                        .map(kind -> kind.getValue() + " x " + kind.getKey())
                        .collect(joining(", ")) + ", image " + image.name();
    }
}

package io.loligo.runner.store;

import static java.util.stream.Collectors.joining;

import io.loligo.facets.Words;
import io.loligo.facets.yaml.Fields;
import io.loligo.facets.yaml.Mapping;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The lab machines that a job or a person asks for. An empty field matches any machine. */
public record Demand(int count, List<String> types, String osType, String osVersion, String arch, List<String> labels) {
    /** The type of machines that are created in a cloud, and so are not in the inventory. */
    public static final String CLOUD = "openstack";

    public static final Pattern BETWEEN_TYPES = Pattern.compile("[,|\\s]+");

    public static Demand of(Mapping job) {
        return of(job.list("roles").size(), job);
    }

    public static Demand of(int count, Mapping keys) {
        return new Demand(
                count,
                BETWEEN_TYPES
                        .splitAsStream(keys.text("machine_type").orElse(""))
                        .filter(type -> !type.isEmpty())
                        .toList(),
                keys.text("os_type").orElse(""),
                keys.text("os_version").orElse(""),
                keys.text("arch").orElse(""),
                keys.texts("labels"));
    }

    public boolean isForCloud() {
        return types.equals(List.of(CLOUD));
    }

    /**
     * Whether the host matches. A slot for a virtual machine matches any operating system, since it gets the one that
     * is asked for.
     */
    public boolean isMetBy(Host host) {
        Host.Traits has = host.traits();
        boolean hasSystem = (osType.isEmpty() || osType.equalsIgnoreCase(has.osType()))
                && (osVersion.isEmpty()
                        || (has.osVersion() + ".").startsWith(osVersion.replaceAll("\\.stream$", "") + "."));
        return (types.isEmpty() || types.contains(has.machineType()))
                && (hasSystem || host.slot().isPresent())
                && (arch.isEmpty() || arch.equals(has.arch()))
                && has.labels().containsAll(labels);
    }

    /** Whether the inventory has too few matching machines, even if all of them were free. */
    public boolean exceeds(List<Host> inventory) {
        return !isForCloud() && inventory.stream().filter(this::isMetBy).count() < count;
    }

    Map<String, Object> fields() {
        return Fields.of(
                "count",
                count,
                "machine_type",
                String.join(",", types),
                "os_type",
                osType,
                "os_version",
                osVersion,
                "arch",
                arch,
                "labels",
                labels);
    }

    @Override
    public String toString() {
        String traits = Stream.of(String.join(" or ", types), osType, osVersion, arch, String.join(" ", labels))
                .filter(part -> !part.isEmpty())
                .collect(joining(" "));
        return Words.count(count, "machine") + (traits.isEmpty() ? "" : " (" + traits + ")");
    }
}

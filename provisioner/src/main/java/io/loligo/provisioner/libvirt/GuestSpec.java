package io.loligo.provisioner.libvirt;

import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Value;
import io.loligo.provisioner.OperatingSystem;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The specification of a virtual machine. Sizes are in bytes. */
public record GuestSpec(
        OperatingSystem system, long ram, int cpus, long disk, int volumes, long volumeSize, List<Network> networks) {
    private static final List<String> KEYS = List.of(
            "distro",
            "distroversion",
            "arch",
            "ram",
            "cpus",
            "disk-size",
            "additional-disks",
            "additional-disks-size",
            "networks");
    private static final Pattern SIZE = Pattern.compile("\\s*([0-9]{1,15}(?:\\.[0-9]+)?)\\s*(?:([kKMGT])(iB|B)?)?\\s*");

    public record Network(String source, Optional<String> mac) {}

    /**
     * Builds a spec from the site's {@code downburst.machine}, overridden by the job's {@code downburst}, and then by
     * job keys such as {@code os_type}.
     *
     * @param site the site's {@code downburst} section
     */
    public static GuestSpec of(Mapping site, String machineType, Mapping job) {
        Mapping machine = site.get("machine").stream()
                .flatMap(value -> value.asOneOrMore().stream())
                .map(value -> value.asMapping("'machine'"))
                .filter(keys -> keys.text("type").map(machineType::equals).orElse(true))
                .findFirst()
                .orElse(Mapping.EMPTY);
        Mapping own = job.mapping("downburst").allowOnly("'downburst'", KEYS);
        Mapping volumes = machine.mapping("volumes");
        String arch = job.text("arch")
                .or(() -> own.text("arch"))
                .orElse("x86_64")
                .replace("amd64", "x86_64")
                .replace("arm64", "aarch64");
        List<Network> networks = own.list("networks").stream()
                .map(value -> value.asMapping("a network").allowOnly("a network", List.of("source", "mac")))
                .map(keys -> new Network(keys.text("source").orElse("default"), keys.text("mac")))
                .toList();
        return new GuestSpec(
                new OperatingSystem(
                        job.text("os_type").or(() -> own.text("distro")),
                        job.text("os_version").or(() -> own.text("distroversion")),
                        arch),
                own.get("ram")
                        .or(() -> machine.get("ram"))
                        .map(GuestSpec::bytes)
                        .orElse(3800L << 20),
                Math.max(1, own.count("cpus").or(() -> machine.count("cpus")).orElse(1)),
                own.get("disk-size")
                        .or(() -> machine.get("disk"))
                        .map(GuestSpec::bytes)
                        .orElse(100L << 30),
                own.count("additional-disks").or(() -> volumes.count("count")).orElse(4),
                own.get("additional-disks-size")
                        .or(() -> volumes.get("size"))
                        .map(GuestSpec::bytes)
                        .orElse(100L << 30),
                networks.isEmpty()
                        ? List.of(new Network(site.text("network").orElse("default"), Optional.empty()))
                        : networks);
    }

    /**
     * Parses a size as downburst does: kB, MB, GB and TB are powers of 1000, and all other units are powers of 1024.
     */
    private static long bytes(Value size) {
        Matcher parts = SIZE.matcher(size.asText("a size"));
        if (!parts.matches() || (parts.group(2) == null && Double.parseDouble(parts.group(1)) < (1 << 20))) {
            throw size.origin().problem(size.kind() + " is not a size. Give it a unit, as in 4G.");
        }
        int steps =
                parts.group(2) == null ? 0 : 1 + "KMGT".indexOf(parts.group(2).toUpperCase(Locale.ROOT));
        return Math.round(
                Double.parseDouble(parts.group(1)) * Math.pow("B".equals(parts.group(3)) ? 1000 : 1024, steps));
    }

    /** Returns a copy whose first network has the slot's MAC address, unless that network already has one. */
    public GuestSpec withMac(Optional<String> mac) {
        List<Network> changed = new ArrayList<>(networks);
        changed.set(0, new Network(networks.get(0).source, networks.get(0).mac.or(() -> mac)));
        return new GuestSpec(system, ram, cpus, disk, volumes, volumeSize, changed);
    }
}

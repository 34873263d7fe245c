package io.loligo.provisioner.openstack.login;

import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Value;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The regions that an entry of clouds.yaml lists. Each is a name, or a mapping with {@code name} and {@code values}.
 */
record Regions(Settings entry) {
    Optional<String> usual() {
        return Stream.concat(entry.texts("region_name").stream(), names().stream())
                .findFirst();
    }

    /** Whether the entry allows this region. An entry that lists no region allows any. */
    boolean allows(String region) {
        return usual().isEmpty()
                || names().contains(region)
                || entry.texts("region_name").contains(region);
    }

    /** Returns the settings that override the entry's own in this region. */
    Settings valuesOf(String region) {
        return entry.list("regions").stream()
                .filter(listed -> listed instanceof Mapping && nameOf(listed).equals(region))
                .findFirst()
                .map(listed -> Settings.of(listed.asMapping("a region").mapping("values")))
                .orElse(Settings.NONE);
    }

    private List<String> names() {
        return entry.list("regions").stream().map(Regions::nameOf).toList();
    }

    private static String nameOf(Value region) {
        return region instanceof Mapping keys
                ? keys.allowOnly("a region", List.of("name", "values"))
                        .text("name")
                        .orElseThrow(() -> keys.origin().problem("a region needs a 'name'."))
                : region.asText("a region");
    }
}

package io.loligo.facets.site;

import io.loligo.facets.yaml.Mapping;
import java.time.Duration;
import java.util.List;

/**
 * The site's defaults for {@code --reuse} and {@code --idle-time}. The keys may be at the top level or under
 * {@code openstack}.
 */
public record ReuseSettings(boolean enabled, Duration idleTime) {
    static final List<String> KEYS = List.of("reuse", "idle_time");

    static ReuseSettings of(Mapping file) {
        Mapping cloud = file.mapping("openstack");
        return new ReuseSettings(
                file.flag("reuse").or(() -> cloud.flag("reuse")).orElse(false),
                file.duration("idle_time").or(() -> cloud.duration("idle_time")).orElse(Duration.ofMinutes(30)));
    }
}

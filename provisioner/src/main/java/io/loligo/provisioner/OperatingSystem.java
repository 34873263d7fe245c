package io.loligo.provisioner;

import io.loligo.facets.yaml.Mapping;
import java.util.Optional;

/** What a job's {@code os_type}, {@code os_version} and {@code arch} ask for. */
public record OperatingSystem(Optional<String> type, Optional<String> version, String arch) {
    public static OperatingSystem of(Mapping job) {
        return new OperatingSystem(
                job.text("os_type"), job.text("os_version"), job.text("arch").orElse("x86_64"));
    }

    @Override
    public String toString() {
        return type.orElse("any system") + version.map(number -> " " + number).orElse("");
    }
}

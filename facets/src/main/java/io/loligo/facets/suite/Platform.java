package io.loligo.facets.suite;

import io.loligo.facets.yaml.DraftMapping;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Origin;
import io.loligo.facets.yaml.Part;
import io.loligo.facets.yaml.PythonText;
import io.loligo.facets.yaml.Value;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/**
 * The architecture and operating system that a run's jobs will run on.
 *
 * @param arch empty to ignore the jobs' {@code exclude_arch} and {@code exclude_os_type}, as {@code describe} does
 */
public record Platform(Optional<String> arch, Optional<String> osType, Optional<String> osVersion) {

    private static final Map<String, String> CODENAMES = Map.ofEntries(
            Map.entry("ubuntu precise", "12.04"),
            Map.entry("ubuntu trusty", "14.04"),
            Map.entry("ubuntu xenial", "16.04"),
            Map.entry("ubuntu bionic", "18.04"),
            Map.entry("ubuntu focal", "20.04"),
            Map.entry("ubuntu jammy", "22.04"),
            Map.entry("ubuntu noble", "24.04"),
            Map.entry("ubuntu resolute", "26.04"),
            Map.entry("debian wheezy", "7"),
            Map.entry("debian jessie", "8"),
            Map.entry("debian stretch", "9"),
            Map.entry("debian buster", "10"),
            Map.entry("debian bullseye", "11"),
            Map.entry("debian bookworm", "12"),
            Map.entry("debian trixie", "13"));

    /** Builds a platform from flags, converting names to lower case and release codenames to version numbers. */
    public static Platform of(String arch, Optional<String> distro, Optional<String> version) {
        Optional<String> type = distro.map(name -> name.toLowerCase(Locale.ROOT));
        return new Platform(
                Optional.of(arch),
                type,
                version.map(name -> name.toLowerCase(Locale.ROOT))
                        .map(name -> CODENAMES.getOrDefault(type.orElse("") + " " + name, name)));
    }

    public Platform withoutExclusions() {
        return new Platform(Optional.empty(), osType, osVersion);
    }

    /** Returns the keys that the platform adds to the base config. */
    Mapping config() {
        DraftMapping config = new DraftMapping(Origin.BUILT_IN);
        osType.ifPresent(type -> config.put("os_type", Value.of(type, new Origin("--distro", 0))));
        osVersion.ifPresent(version -> config.put("os_version", Value.of(version, new Origin("--distro-version", 0))));
        return config.freeze();
    }

    /** Whether this fragment could make a job mismatch the platform or exclude it. */
    boolean mayRuleOut(Mapping fragment) {
        return (osType.isPresent() && fragment.has("os_type"))
                || (osVersion.isPresent() && fragment.has("os_version"))
                || (arch.isPresent()
                        && (fragment.has("exclude_os_type")
                                || text(new DraftMapping(fragment), "exclude_arch")
                                        .equals(arch)));
    }

    boolean suits(DraftMapping job) {
        return (osType.isEmpty() || osType.equals(text(job, "os_type")))
                && (osVersion.isEmpty()
                        || osVersion
                                .map(Platform::withoutStream)
                                .equals(text(job, "os_version").map(Platform::withoutStream)));
    }

    boolean isExcludedBy(DraftMapping job) {
        Optional<String> excludedType = text(job, "exclude_os_type").filter(type -> !type.isEmpty());
        return arch.isPresent()
                && (arch.equals(text(job, "exclude_arch"))
                        || (excludedType.isPresent() && excludedType.equals(text(job, "os_type"))));
    }

    private static String withoutStream(String version) {
        return version.replaceAll(".stream", "");
    }

    private static Optional<String> text(DraftMapping job, String key) {
        return Optional.ofNullable(job.get(key))
                .map(Part::freeze)
                .filter(value -> !value.isNull())
                .map(PythonText::of);
    }
}

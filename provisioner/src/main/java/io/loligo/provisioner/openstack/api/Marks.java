package io.loligo.provisioner.openstack.api;

import static java.util.Objects.requireNonNullElse;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Who made a resource, and for what. They go in its create request, so that a teardown needs no other record. */
public record Marks(String owner, String cluster, String run, String job) {
    /** The job of a resource that all of a run's jobs share. */
    public static final String ALL_JOBS = "all";
    /** Of a metadata value, and of a description. */
    public static final int LONGEST = 255;

    private static final List<String> KEYS = List.of("loligo-owner", "loligo-cluster", "loligo-run", "loligo-job");

    Map<String, String> asMetadata() {
        List<String> values = List.of(owner, cluster, run, job);
        Map<String, String> metadata = new LinkedHashMap<>();
        for (int i = 0; i < KEYS.size(); i++) {
            metadata.put(KEYS.get(i), values.get(i));
        }
        return metadata;
    }

    /** For resources that have no metadata. */
    public String asDescription() {
        return asMetadata().entrySet().stream()
                .map(mark -> mark.getKey() + "="
                        + mark.getValue().replace("%", "%25").replace(" ", "%20"))
                .collect(Collectors.joining(" "));
    }

    static Optional<Marks> fromMetadata(@Nullable Map<String, String> metadata) {
        if (metadata == null || !metadata.keySet().containsAll(KEYS)) {
            return Optional.empty();
        }
        List<String> values =
                KEYS.stream().map(key -> String.valueOf(metadata.get(key))).toList();
        return Optional.of(new Marks(values.get(0), values.get(1), values.get(2), values.get(3)));
    }

    static Optional<Marks> fromDescription(@Nullable String description) {
        Map<String, String> marks = new HashMap<>();
        for (String word : requireNonNullElse(description, "").split(" ", -1)) {
            String[] mark = word.split("=", 2);
            if (mark.length == 2) {
                marks.put(mark[0], mark[1].replace("%20", " ").replace("%25", "%"));
            }
        }
        return fromMetadata(marks);
    }
}

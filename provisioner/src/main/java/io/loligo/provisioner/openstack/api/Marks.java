package io.loligo.provisioner.openstack.api;

import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Who made a resource, and for what. They go in its create request, so that a teardown needs no other record. */
public record Marks(String owner, String cluster, String run, String job) {
    /** The job of a resource that all of a run's jobs share. */
    public static final String ALL_JOBS = "all";

    private static final List<String> KEYS = List.of("loligo-owner", "loligo-cluster", "loligo-run", "loligo-job");

    public Labels labels() {
        return new Labels(Map.of())
                .with(KEYS.get(0), owner)
                .with(KEYS.get(1), cluster)
                .with(KEYS.get(2), run)
                .with(KEYS.get(3), job);
    }

    static Optional<Marks> of(Labels labels) {
        List<String> values =
                KEYS.stream().flatMap(key -> labels.get(key).stream()).toList();
        return values.size() < KEYS.size()
                ? Optional.empty()
                : Optional.of(new Marks(values.get(0), values.get(1), values.get(2), values.get(3)));
    }
}

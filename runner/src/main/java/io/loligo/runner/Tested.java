package io.loligo.runner;

import io.loligo.facets.yaml.Fields;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Scalar;
import java.util.Optional;

/**
 * The project and revision that a job tests. They are kept in the job's config, so that they reach the queue, the
 * archive and any rerun.
 *
 * @param project the project whose history the job belongs to; empty for a job of teuthology or of version 0.1.0
 * @param revision empty if the revision is not known
 * @param workTree the git work tree that the revision was read from, if any
 */
public record Tested(String project, String revision, Optional<String> workTree) {
    public static final String KEY = "loligo_tested";

    public static Tested of(Mapping job) {
        Mapping keys = job.get(KEY).orElse(Mapping.EMPTY) instanceof Mapping given ? given : Mapping.EMPTY;
        return new Tested(
                text(keys, "project").orElse(""),
                text(keys, "revision")
                        .or(() -> text(job, "sha1"))
                        .or(() -> text(job, "suite_sha1"))
                        .orElse(""),
                text(keys, "work_tree"));
    }

    private static Optional<String> text(Mapping keys, String key) {
        return keys.get(key).filter(Scalar.class::isInstance).map(value -> value.asText(key));
    }

    public Mapping addTo(Mapping job) {
        return job.with(
                KEY,
                Fields.given(
                        "project",
                        project,
                        "revision",
                        Optional.of(revision).filter(text -> !text.isEmpty()),
                        "work_tree",
                        workTree));
    }
}

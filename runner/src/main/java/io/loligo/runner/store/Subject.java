package io.loligo.runner.store;

import io.loligo.facets.yaml.Mapping;

/** What a run tests, and for whom. Each may be empty. */
public record Subject(String suite, String branch, String owner) {
    public static Subject of(Mapping job, String owner) {
        return new Subject(job.text("suite").orElse(""), job.text("branch").orElse(""), owner);
    }
}

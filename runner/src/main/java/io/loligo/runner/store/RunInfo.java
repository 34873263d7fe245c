package io.loligo.runner.store;

import io.loligo.facets.yaml.Mapping;

/** What a run tests, and for whom. Each may be empty. */
public record RunInfo(String suite, String branch, String owner) {
    public static RunInfo of(Mapping job, String owner) {
        return new RunInfo(job.text("suite").orElse(""), job.text("branch").orElse(""), owner);
    }
}

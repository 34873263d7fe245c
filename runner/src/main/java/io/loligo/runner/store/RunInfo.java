package io.loligo.runner.store;

import io.loligo.facets.yaml.Mapping;
import io.loligo.runner.Tested;
import io.loligo.runner.secrets.Redactor;

/** What a run tests, and who owns it. Each field may be empty. */
public record RunInfo(String suite, String branch, String owner, String project, String revision) {
    public RunInfo(String suite, String branch, String owner) {
        this(suite, branch, owner, "", "");
    }

    public static RunInfo of(Mapping job, String owner) {
        return new RunInfo(job.text("suite").orElse(""), job.text("branch").orElse(""), owner).testing(job);
    }

    /** Returns a copy with the project and the revision that the job tests. */
    public RunInfo testing(Mapping job) {
        Tested tested = Tested.of(job);
        return new RunInfo(
                suite, branch, owner, Redactor.URLS.text(tested.project()), Redactor.URLS.text(tested.revision()));
    }

    /** Returns the revision, with a full commit id shortened to eight digits. */
    public String shortRevision() {
        return revision.replaceFirst("^([0-9a-f]{8})[0-9a-f]{32,}", "$1");
    }
}

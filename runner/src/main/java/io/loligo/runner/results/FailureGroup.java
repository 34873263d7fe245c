package io.loligo.runner.results;

import io.loligo.facets.Words;
import io.loligo.runner.Status;
import io.loligo.runner.store.StoredJob;
import java.util.List;
import java.util.Locale;

/**
 * Jobs that ended the same way.
 *
 * @param signature the first job's reason, without the parts that vary
 * @param symptoms what the jobs share: their failed test cases, or their most informative log lines
 * @param evidence the explanation of the label
 * @param suspects the fragments that may cause the failure, likeliest first; empty if the evidence is weak
 */
public record FailureGroup(
        String signature,
        List<String> symptoms,
        List<StoredJob> jobs,
        Label label,
        String evidence,
        List<Suspect> suspects) {
    public enum Label {
        NEW,
        FLAKY,
        KNOWN;

        public String word() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public StoredJob example() {
        return jobs.get(0);
    }

    /** Returns a heading such as "3 jobs failed". */
    public String headline() {
        return Words.count(jobs.size(), "job") + (example().status() == Status.FAIL ? " failed" : " died");
    }
}

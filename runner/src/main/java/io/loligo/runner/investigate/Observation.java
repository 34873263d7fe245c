package io.loligo.runner.investigate;

/** What a try says about the failure that is being investigated. */
public enum Observation {
    FAILED,
    PASSED,
    /** The try was dead, or failed in another way. That is evidence for neither side. */
    UNRELATED,
    /** The try could not even start, as when a commit has no packages. It does not count against the budget. */
    IMPOSSIBLE;

    boolean isEvidence() {
        return this == FAILED || this == PASSED;
    }
}

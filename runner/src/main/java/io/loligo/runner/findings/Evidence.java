package io.loligo.runner.findings;

/** A job's findings and test cases, which are passed to the store together. */
public record Evidence(Findings findings, Cases cases) {
    public static final Evidence NONE = new Evidence(Findings.NONE, Cases.NONE);
}

package io.loligo.runner.findings;

/** All that a job found, on its way to the store. */
public record Evidence(Findings findings, Cases cases) {
    public static final Evidence NONE = new Evidence(Findings.NONE, Cases.NONE);
}

package io.loligo.facets;

import java.time.Duration;

/** Limits on input, all far above real use. They turn a hang or an exhausted heap into a quick error. */
public final class Limits {
    public static final int FILE_BYTES = 1 << 20;
    /** The maximum size of a file that holds the jobs of whole runs. */
    public static final int BATCH_BYTES = 1 << 29;

    public static final int NESTING = 100;
    /**
     * The maximum size of a document or merged job with its aliases expanded. Each value and each character of text
     * counts as one.
     */
    public static final long EXPANDED_SIZE = 10_000_000;

    public static final int NUMBER_DIGITS = 1000;
    public static final int SUITE_ENTRIES = 200_000;
    /** The most selections that a directory marked {@code +} may enumerate to build one job. */
    public static final long CONCATENATED = 50_000_000;

    /** The most Lua instructions that one run of a script may execute. */
    public static final long SCRIPT_STEPS = 20_000_000;

    public static final long SCRIPT_BYTES = 32 << 20;
    public static final Duration SCRIPT_TIME = Duration.ofSeconds(10);

    /**
     * How many of a suite's jobs are merged just to find their errors. Beyond that, jobs that are not selected are
     * skipped.
     */
    public static final int CHECKED_JOBS = 100_000;

    /** The most jobs in one run. A run holds all its jobs in memory. */
    public static final int JOBS_PER_RUN = 100_000;

    private Limits() {}
}

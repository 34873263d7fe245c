package io.loligo.facets;

import java.time.Duration;

/** Bounds on input, all far above real use. They turn a hang or a full heap into a quick refusal. */
public final class Limits {
    public static final int FILE_BYTES = 1 << 20;
    /** Of a file that holds the jobs of whole runs. */
    public static final int BATCH_BYTES = 1 << 29;

    public static final int NESTING = 100;
    /** Of a document or a merged job, with aliases expanded: one for each value and each character of text. */
    public static final long EXPANDED_SIZE = 10_000_000;

    public static final int NUMBER_DIGITS = 1000;
    public static final int SUITE_ENTRIES = 200_000;
    /** How many selections a directory marked {@code +} may run through for one job. */
    public static final long CONCATENATED = 50_000_000;

    /** Of Lua's instructions, for one run of one script. */
    public static final long SCRIPT_STEPS = 20_000_000;

    public static final long SCRIPT_BYTES = 32 << 20;
    public static final Duration SCRIPT_TIME = Duration.ofSeconds(10);

    /** Past this many, a job that is not wanted is no longer merged just to find its errors. */
    public static final int CHECKED_JOBS = 100_000;

    /** Of one run, which holds them all in memory. */
    public static final int JOBS_PER_RUN = 100_000;

    private Limits() {}
}

package io.loligo.facets;

/** Bounds on input, all far above real use. They turn a hang or a full heap into a quick refusal. */
public final class Limits {
    public static final int FILE_BYTES = 1 << 20;
    public static final int NESTING = 100;
    /** Of a document or a merged job, with aliases expanded: one for each value and each character of text. */
    public static final long EXPANDED_SIZE = 10_000_000;

    public static final int NUMBER_DIGITS = 1000;
    public static final int SUITE_ENTRIES = 200_000;
    /** How many selections a directory marked {@code +} may run through for one job. */
    public static final long CONCATENATED = 50_000_000;

    private Limits() {}
}

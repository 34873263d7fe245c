package io.loligo.facets.yaml;

/**
 * A part of a config that is being built: either an immutable value, which jobs share, or a draft that one job owns.
 */
public sealed interface Part permits Value, Draft {
    Origin origin();

    /** Returns an immutable snapshot of this part. */
    Value freeze();

    /** Describes this part for an error message, such as "a list" or "empty". */
    String kind();
}

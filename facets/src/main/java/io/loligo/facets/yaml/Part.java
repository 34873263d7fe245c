package io.loligo.facets.yaml;

/** A part of a config under construction: a finished value, which jobs share, or a draft that one job owns. */
public sealed interface Part permits Value, Draft {
    Origin origin();

    /** The part as it is now. */
    Value freeze();

    /** What it is, for a message: "a list", "nothing". */
    String kind();
}

package io.loligo.facets.yaml;

/** An entry of a mapping. If the key was written more than once, it keeps its first spelling. */
public record Entry<V extends Part>(Scalar key, V value) {}

package io.loligo.facets.yaml;

/** A key, in its first spelling, and its value. */
public record Entry<V extends Part>(Scalar key, V value) {}

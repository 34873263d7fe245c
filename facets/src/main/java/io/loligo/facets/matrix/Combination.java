package io.loligo.facets.matrix;

import java.util.List;

/**
 * One job's choice of fragments, before any of them is read.
 *
 * @param fragments in merge order
 */
public record Combination(String description, List<Fragment> fragments) {}

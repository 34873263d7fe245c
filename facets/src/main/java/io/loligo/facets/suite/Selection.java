package io.loligo.facets.suite;

import io.loligo.facets.matrix.Subset;
import java.math.BigInteger;

/**
 * Which of a suite's jobs are wanted.
 *
 * @param limit 0 for no limit
 */
public record Selection(BigInteger seed, Subset subset, boolean nestedSubsets, long limit) {}

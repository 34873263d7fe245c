package io.loligo.facets.suite;

import io.loligo.facets.matrix.Subset;
import java.math.BigInteger;

/**
 * Which of a suite's jobs to select.
 *
 * @param coverPairs whether to take only enough jobs to cover every pair of fragments
 * @param limit 0 for no limit
 */
public record Selection(
        BigInteger seed,
        Subset subset,
        boolean nestedSubsets,
        Filters filters,
        Platform platform,
        boolean coverPairs,
        long limit) {}

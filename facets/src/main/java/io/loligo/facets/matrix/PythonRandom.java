package io.loligo.facets.matrix;

import java.math.BigInteger;
import java.util.stream.IntStream;
import org.apache.commons.rng.core.source32.MersenneTwister;

/**
 * A random generator that matches Python's {@code random.Random(seed).randrange(n)}, so that a seed gives the same
 * picks as in teuthology.
 */
final class PythonRandom {
    private final MersenneTwister generator;
    private boolean drawn;

    /** Python seeds its generator with the seed's 32-bit words, lowest first. */
    PythonRandom(BigInteger seed) {
        generator = new MersenneTwister(IntStream.range(0, Math.max(1, (seed.bitLength() + 31) / 32))
                .map(word -> seed.shiftRight(32 * word).intValue())
                .toArray());
    }

    /** Returns a random number from 0 to {@code n - 1}. */
    int draw(int n) {
        drawn = true;
        int unusedBits = Integer.numberOfLeadingZeros(n);
        while (true) {
            int candidate = generator.next() >>> unusedBits;
            if (candidate < n) {
                return candidate;
            }
        }
    }

    boolean wasUsed() {
        return drawn;
    }
}

package io.loligo.facets.matrix;

import java.math.BigInteger;

/** Python's {@code random.Random(seed).randrange(n)}: MT19937, seeded by array. Equal seeds must give equal picks. */
final class Dice {
    private static final int WORDS = 624;
    private static final int SHIFT = 397;

    private final int[] state = new int[WORDS];
    private int used = WORDS;
    private boolean drawn;

    Dice(BigInteger seed) {
        state[0] = 19650218;
        for (int i = 1; i < WORDS; i++) {
            state[i] = 1812433253 * spread(i - 1) + i;
        }
        int digits = Math.max(1, (seed.bitLength() + 31) / 32);
        int at = 1;
        for (int round = 0; round < Math.max(WORDS, digits); round++) {
            int digit = round % digits;
            state[at] = (state[at] ^ (spread(at - 1) * 1664525))
                    + seed.shiftRight(32 * digit).intValue()
                    + digit;
            at = advance(at);
        }
        for (int round = 1; round < WORDS; round++) {
            state[at] = (state[at] ^ (spread(at - 1) * 1566083941)) - at;
            at = advance(at);
        }
        state[0] = Integer.MIN_VALUE;
    }

    /** A number from 0 to {@code n - 1}. */
    int draw(int n) {
        int unusedBits = Integer.numberOfLeadingZeros(n);
        while (true) {
            int candidate = word() >>> unusedBits;
            if (candidate < n) {
                return candidate;
            }
        }
    }

    boolean wasUsed() {
        return drawn;
    }

    int word() {
        drawn = true;
        if (used == WORDS) {
            for (int i = 0; i < WORDS; i++) {
                int joined = (state[i] & Integer.MIN_VALUE) | (state[(i + 1) % WORDS] & Integer.MAX_VALUE);
                state[i] = state[(i + SHIFT) % WORDS] ^ (joined >>> 1) ^ (-(joined & 1) & 0x9908b0df);
            }
            used = 0;
        }
        int word = state[used++];
        word ^= word >>> 11;
        word ^= (word << 7) & 0x9d2c5680;
        word ^= (word << 15) & 0xefc60000;
        return word ^ (word >>> 18);
    }

    private int spread(int index) {
        return state[index] ^ (state[index] >>> 30);
    }

    private int advance(int index) {
        if (index + 1 < WORDS) {
            return index + 1;
        }
        state[0] = state[WORDS - 1];
        return 1;
    }
}

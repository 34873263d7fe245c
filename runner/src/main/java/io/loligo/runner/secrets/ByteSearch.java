package io.loligo.runner.secrets;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Searches for many patterns at once, fast enough for all of a job's output. It samples four bytes at fixed steps,
 * which are short enough that every occurrence of a pattern contains a sample. Only a sample that matches part of a
 * pattern leads to a full comparison.
 */
final class ByteSearch {
    private static final VarHandle FOUR_BYTES =
            MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
    private static final int LONGEST_STEP = 32;

    private final boolean[] mayMatch;
    private final Map<Integer, List<Candidate>> byFourBytes = new HashMap<>();
    private final List<byte[]> patterns;
    private final int step;

    /** A place where a four-byte sample occurs: a pattern's index, and the offset in that pattern. */
    private record Candidate(int pattern, int offset) {}

    /** Each pattern has four bytes or more. */
    ByteSearch(List<byte[]> patterns) {
        this.patterns = patterns;
        this.mayMatch = new boolean[patterns.isEmpty() ? 0 : 1 << 16];
        this.step = Math.min(
                LONGEST_STEP,
                patterns.stream()
                        .mapToInt(pattern -> pattern.length - Integer.BYTES + 1)
                        .min()
                        .orElse(1));
        for (int pattern = 0; pattern < patterns.size(); pattern++) {
            for (int offset = 0; offset < step; offset++) {
                int four = (int) FOUR_BYTES.get(patterns.get(pattern), offset);
                mayMatch[hash(four)] = true;
                byFourBytes.computeIfAbsent(four, any -> new ArrayList<>()).add(new Candidate(pattern, offset));
            }
        }
    }

    int longestPattern() {
        return patterns.stream().mapToInt(pattern -> pattern.length).max().orElse(0);
    }

    /** Adds the matches to {@code found}, with offsets relative to {@code from}. */
    void find(byte[] bytes, int from, int to, List<Span> found) {
        if (patterns.isEmpty()) {
            return;
        }
        for (int at = from; at <= to - Integer.BYTES; at += step) {
            int four = (int) FOUR_BYTES.get(bytes, at);
            if (mayMatch[hash(four)]) {
                compare(byFourBytes.getOrDefault(four, List.of()), bytes, from, at, to, found);
            }
        }
    }

    private void compare(List<Candidate> candidates, byte[] bytes, int from, int at, int to, List<Span> found) {
        for (Candidate candidate : candidates) {
            byte[] pattern = patterns.get(candidate.pattern);
            int start = at - candidate.offset;
            int end = start + pattern.length;
            if (start >= from && end <= to && Arrays.equals(bytes, start, end, pattern, 0, pattern.length)) {
                found.add(new Span(start - from, end - from));
            }
        }
    }

    private static int hash(int four) {
        return (four * 0x9e3779b1) >>> 16;
    }
}

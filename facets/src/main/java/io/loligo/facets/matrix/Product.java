package io.loligo.facets.matrix;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;

/** A directory marked {@code %}: every combination of one job per child. All children advance from job to job. */
final class Product implements Facet {
    /** After each {@code cycle} jobs the child slips back by one, modulo {@code slips}, to meet new partners. */
    private record Wheel(Facet child, long cycle, long slips) {}

    private final String prefix;
    private final List<Wheel> wheels = new ArrayList<>();
    private final Facet largest;
    private final long size;
    private final long scanLength;
    private final boolean draws;

    Product(String prefix, List<Facet> children) {
        List<Facet> ranked =
                children.stream().sorted(Comparator.comparingLong(Facet::size)).toList();
        this.prefix = prefix;
        this.largest = ranked.get(ranked.size() - 1);
        long after = largest.size();
        for (int rank = ranked.size() - 2; rank >= 0; rank--) {
            Facet child = ranked.get(rank);
            long common = BigInteger.valueOf(child.size())
                    .gcd(BigInteger.valueOf(after))
                    .longValue();
            after = Math.multiplyExact(after, child.size());
            wheels.add(0, new Wheel(child, after / common, common));
        }
        this.size = after;
        this.scanLength = Math.min(
                size, 1 + children.stream().mapToLong(Facet::scanLength).max().orElseThrow());
        this.draws = Facet.anyDraws(children);
    }

    @Override
    public long size() {
        return size;
    }

    @Override
    public long scanLength() {
        return scanLength;
    }

    @Override
    public boolean draws() {
        return draws;
    }

    @Override
    public String select(long index, Dice dice, BitSet chosen) {
        List<String> texts = new ArrayList<>(wheels.size() + 1);
        for (Wheel wheel : wheels) {
            long position = Math.floorMod(index - index / wheel.cycle % wheel.slips, wheel.child.size());
            texts.add(wheel.child.select(position, dice, chosen));
        }
        // Not reduced by its size. Only a nested subset can tell, but teuthology's jobs depend on it.
        texts.add(largest.select(index, dice, chosen));
        return Facet.braces(prefix, texts);
    }
}

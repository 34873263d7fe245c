package io.loligo.facets.matrix;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;

/**
 * A directory marked {@code %}: every combination of one selection from each child. All children advance from one job
 * to the next.
 */
final class Product implements Facet {
    /**
     * The stepping of one child. After every {@code cycle} jobs its position shifts back by one, modulo {@code shifts},
     * so that it combines with different selections of the larger children.
     */
    private record Stepper(Facet child, long cycle, long shifts) {}

    private final String prefix;
    private final List<Stepper> steppers = new ArrayList<>();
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
            steppers.add(0, new Stepper(child, after / common, common));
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
    public String select(long index, PythonRandom dice, BitSet chosen) {
        List<String> texts = new ArrayList<>(steppers.size() + 1);
        for (Stepper stepper : steppers) {
            long position = Math.floorMod(index - index / stepper.cycle % stepper.shifts, stepper.child.size());
            texts.add(stepper.child.select(position, dice, chosen));
        }
        // The index is not taken modulo the child's size. That only affects nested subsets, but teuthology's jobs
        // depend on it.
        texts.add(largest.select(index, dice, chosen));
        return Facet.braces(prefix, texts);
    }
}

package io.loligo.facets.matrix;

import io.loligo.facets.CodePointOrder;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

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

    private final Label.Plain prefix;
    private final List<Stepper> steppers = new ArrayList<>();
    private final Facet largest;
    private final long size;
    private final long scanLength;
    private final boolean draws;

    /** The sorted order of the children's labels. Each label begins with its child's name, so the order never changes. */
    private int[] order = {};

    Product(Label.Plain prefix, List<Facet> children) {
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
    public Label select(long index, PythonRandom dice, BitSet chosen) {
        Label[] labels = new Label[steppers.size() + 1];
        for (int i = 0; i < steppers.size(); i++) {
            Stepper stepper = steppers.get(i);
            long position = Math.floorMod(index - index / stepper.cycle % stepper.shifts, stepper.child.size());
            labels[i] = stepper.child.select(position, dice, chosen);
        }
        // The index is not taken modulo the child's size. That only affects nested subsets, but teuthology's jobs
        // depend on it.
        labels[steppers.size()] = largest.select(index, dice, chosen);
        return new Label.Braced(prefix, sorted(labels));
    }

    private Label[] sorted(Label... labels) {
        if (order.length == 0) {
            order = IntStream.range(0, labels.length)
                    .boxed()
                    .sorted(Comparator.comparing(i -> labels[i].withSuffixes(), CodePointOrder::compare))
                    .mapToInt(Integer::intValue)
                    .toArray();
        }
        Label[] sorted = new Label[labels.length];
        for (int i = 0; i < sorted.length; i++) {
            sorted[i] = labels[order[i]];
        }
        return sorted;
    }
}

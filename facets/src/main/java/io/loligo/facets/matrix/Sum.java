package io.loligo.facets.matrix;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A directory with no marker file: the selections of all its children, evenly interleaved. */
final class Sum implements Facet {
    private static final int MAX_REMEMBERED = 1024;

    private final Label.Plain prefix;
    private final List<Facet> children;
    private final long[] sizes;
    private final long size;
    private final long scanLength;
    private final boolean evenlySized;
    private final boolean draws;

    /**
     * Caches selections by position, since a product asks for each many times. Has length 0 if this facet is large or
     * draws random numbers.
     */
    private final @Nullable Selection[] remembered;

    private record Selection(Label label, BitSet fragments) {}

    Sum(Label.Plain prefix, List<Facet> children) {
        this.prefix = prefix;
        this.children = children;
        this.sizes = children.stream().mapToLong(Facet::size).toArray();
        this.size = Arrays.stream(sizes).reduce(0, Math::addExact);
        this.evenlySized = Arrays.stream(sizes).allMatch(each -> each == sizes[0]);
        this.draws = Facet.anyDraws(children);
        this.remembered = new Selection[draws || size > MAX_REMEMBERED ? 0 : (int) size];
        Facet slowest = Collections.max(
                children, (a, b) -> compareFractions(a.scanLength(), a.size(), b.scanLength(), b.size()));
        long length = 0;
        for (int child = 0; child < sizes.length; child++) {
            length += scale(sizes[child], slowest.scanLength(), slowest.size(), child > 0);
        }
        this.scanLength = length;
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
        long position = index % size;
        if (position >= remembered.length) {
            return selectAt(position, dice, chosen);
        }
        Selection selection = remembered[(int) position];
        if (selection == null) {
            BitSet fragments = new BitSet();
            selection = new Selection(selectAt(position, dice, fragments).joined(), fragments);
            remembered[(int) position] = selection;
        }
        chosen.or(selection.fragments);
        return selection.label;
    }

    /**
     * Finds a selection in the interleaved order, which sorts selections by their fractional position within their
     * child. There may be billions, so this calculates each child's count at a point just before {@code position}, and
     * steps forward from there.
     */
    private Label selectAt(long position, PythonRandom dice, BitSet chosen) {
        if (evenlySized) {
            return new Label.Nested(
                    prefix,
                    children.get((int) (position % sizes.length)).select(position / sizes.length, dice, chosen));
        }
        long[] taken = new long[sizes.length];
        long passed = 0;
        for (int child = 0; child < sizes.length; child++) {
            taken[child] = scale(sizes[child], Math.max(0, position - sizes.length), size, true);
            passed += taken[child];
        }
        int next = furthestBehind(taken);
        for (; passed < position; passed++) {
            taken[next]++;
            next = furthestBehind(taken);
        }
        return new Label.Nested(prefix, children.get(next).select(taken[next], dice, chosen));
    }

    @Override
    public void selectAll(PythonRandom dice, BitSet chosen, Consumer<String> texts) {
        if (draws) {
            Facet.super.selectAll(dice, chosen, texts);
        } else {
            children.forEach(
                    child -> child.selectAll(dice, chosen, text -> texts.accept(prefix.withSuffixes() + text)));
        }
    }

    private int furthestBehind(long[] taken) {
        int behind = 0;
        for (int child = 1; child < sizes.length; child++) {
            if (compareFractions(taken[child], sizes[child], taken[behind], sizes[behind]) < 0) {
                behind = child;
            }
        }
        return behind;
    }

    /** Compares a/b with c/d by their 128-bit cross products. */
    private static int compareFractions(long a, long b, long c, long d) {
        int high = Long.compare(Math.multiplyHigh(a, d), Math.multiplyHigh(c, b));
        return high != 0 ? high : Long.compareUnsigned(a * d, c * b);
    }

    private static long scale(long value, long numerator, long denominator, boolean roundUp) {
        long product = value * numerator;
        if (Math.multiplyHigh(value, numerator) == 0 && product >= 0) {
            return product / denominator + (roundUp && product % denominator != 0 ? 1 : 0);
        }
        return BigDecimal.valueOf(value)
                .multiply(BigDecimal.valueOf(numerator))
                .divide(BigDecimal.valueOf(denominator), 0, roundUp ? RoundingMode.CEILING : RoundingMode.FLOOR)
                .longValueExact();
    }
}

package io.loligo.facets.matrix;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;

/**
 * A suite's combinations, computed one at a time. A matrix can be iterated only once, because random picks advance its
 * generator.
 */
public final class Matrix implements Iterator<Combination> {
    private final String suiteName;
    private final PythonRandom dice;
    private final Facet root;
    private final List<Fragment> fragments;
    private final StringBuilder text = new StringBuilder();
    private long next;

    public Matrix(
            SuiteEntry suite,
            String suiteName,
            BigInteger seed,
            Subset subset,
            boolean nestedSubsets,
            Consumer<String> warnings) {
        this.suiteName = suiteName;
        this.dice = new PythonRandom(seed);
        FacetBuilder builder = new FacetBuilder(dice, nestedSubsets, warnings);
        this.root = builder.root(suite, subset);
        this.fragments = List.copyOf(builder.fragments());
    }

    public long size() {
        return root.size();
    }

    public boolean isRandom() {
        return root.draws() || dice.wasUsed();
    }

    /** Returns every fragment of the suite, in order of rank. */
    public List<Fragment> fragments() {
        return fragments;
    }

    @Override
    public boolean hasNext() {
        return next < size();
    }

    @Override
    public Combination next() {
        BitSet ranks = new BitSet(fragments.size());
        text.setLength(0);
        text.append(suiteName).append('/');
        root.select(next++, dice, ranks).appendTo(text, false);
        List<Fragment> chosen = new ArrayList<>(ranks.cardinality());
        for (int rank = ranks.nextSetBit(0); rank >= 0; rank = ranks.nextSetBit(rank + 1)) {
            chosen.add(fragments.get(rank));
        }
        return new Combination(text.length() == suiteName.length() + 1 ? suiteName : text.toString(), chosen);
    }
}

package io.loligo.facets.matrix;

import io.loligo.facets.InputException;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;

/**
 * A file or directory of a suite, as a numbered series of selections. A selection is the set of fragments that the file
 * or directory contributes to one job.
 */
sealed interface Facet permits Facet.Leaf, Facet.Pick, Facet.Repeat, Facet.Slice, Sum, Product, Concat {
    long size();

    /** Returns roughly how many consecutive selections it takes to include every fragment at least once. */
    long scanLength();

    /** Whether selecting draws random numbers, in which case no selection may be skipped or cached. */
    boolean draws();

    /**
     * Sets a bit in {@code chosen} for the rank of each fragment of selection {@code index}, and returns the
     * selection's part of the job description.
     */
    Label select(long index, PythonRandom dice, BitSet chosen);

    /** Makes every selection and passes on its description. Selections that repeat an earlier one may be skipped. */
    default void selectAll(PythonRandom dice, BitSet chosen, Consumer<String> texts) {
        for (long index = 0; index < size(); index++) {
            texts.accept(select(index, dice, chosen).withSuffixes());
        }
    }

    /** Returns this facet, repeated often enough that each of {@code demand} subsets can include every fragment. */
    default Facet stretchedTo(long demand) {
        long capacity = demand == 0 ? 0 : Math.max(1, size() / scanLength());
        return capacity >= demand
                ? this
                : new Repeat(this, Math.multiplyExact(size(), (demand + capacity - 1) / capacity));
    }

    static boolean anyDraws(List<Facet> facets) {
        return facets.stream().anyMatch(Facet::draws);
    }

    record Leaf(Label name, int rank) implements Facet {
        @Override
        public long size() {
            return 1;
        }

        @Override
        public long scanLength() {
            return 1;
        }

        @Override
        public boolean draws() {
            return false;
        }

        @Override
        public Label select(long index, PythonRandom dice, BitSet chosen) {
            chosen.set(rank);
            return name;
        }
    }

    /** A directory marked {@code $}, which selects one child at random. */
    record Pick(Label.Plain prefix, List<Facet> children, String path) implements Facet {
        @Override
        public long size() {
            return 1;
        }

        @Override
        public long scanLength() {
            return 1;
        }

        @Override
        public boolean draws() {
            return true;
        }

        @Override
        public Label select(long index, PythonRandom dice, BitSet chosen) {
            if (children.isEmpty()) {
                throw new InputException(
                        path + ": there is nothing to pick from. Add a .yaml file, or remove the directory.");
            }
            // Teuthology uses the same random number to pick the child and to select within that child.
            int picked = dice.draw(children.size());
            return new Label.Braced(prefix, children.get(picked).select(picked, dice, chosen));
        }
    }

    record Repeat(Facet inner, long size) implements Facet {
        @Override
        public long scanLength() {
            return inner.scanLength();
        }

        @Override
        public boolean draws() {
            return inner.draws();
        }

        @Override
        public Label select(long index, PythonRandom dice, BitSet chosen) {
            return inner.select(index % inner.size(), dice, chosen);
        }

        @Override
        public void selectAll(PythonRandom dice, BitSet chosen, Consumer<String> texts) {
            for (long round = draws() ? size / inner.size() : 1; round > 0; round--) {
                inner.selectAll(dice, chosen, texts);
            }
        }
    }

    record Slice(Facet inner, Subset subset, String path) implements Facet {
        @Override
        public long size() {
            return inner.size() / subset.parts();
        }

        @Override
        public long scanLength() {
            return inner.scanLength();
        }

        @Override
        public boolean draws() {
            return inner.draws();
        }

        @Override
        public Label select(long index, PythonRandom dice, BitSet chosen) {
            long position = index + subset.index() * size();
            if (position >= inner.size()) {
                throw new InputException(
                        path + ": with this seed the nested subset " + subset + " runs past the last job of"
                                + " the directory, as it does in teuthology. Use another --seed, or --no-nested-subset.");
            }
            return inner.select(position, dice, chosen);
        }
    }
}

package io.loligo.facets.matrix;

import io.loligo.facets.CodePointOrder;
import io.loligo.facets.InputException;
import io.loligo.facets.Limits;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A directory marked {@code +}: one job made of everything below it. */
final class Concat implements Facet {
    private final Label.Plain prefix;
    private final List<Facet> children;
    private final String path;
    private final boolean draws;
    private final BitSet fragments = new BitSet();
    private @Nullable Label label;

    Concat(Label.Plain prefix, List<Facet> children, String path) {
        this.prefix = prefix;
        this.children = children;
        this.path = path;
        this.draws = Facet.anyDraws(children);
    }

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
        return draws;
    }

    @Override
    public Label select(long index, PythonRandom dice, BitSet chosen) {
        if (label == null || draws) {
            fragments.clear();
            Label[] parts = everything(dice).stream()
                    .sorted(CodePointOrder::compare)
                    .map(Label.Plain::of)
                    .toArray(Label[]::new);
            Label braced = new Label.Braced(prefix, parts);
            label = draws ? braced : braced.joined();
        }
        chosen.or(fragments);
        return label;
    }

    private Set<String> everything(PythonRandom dice) {
        Set<String> texts = new HashSet<>();
        long[] selections = {0};
        for (Facet child : children) {
            child.selectAll(dice, fragments, each -> {
                texts.add(each);
                if (++selections[0] > Limits.CONCATENATED || texts.size() > Limits.SUITE_ENTRIES) {
                    throw new InputException(
                            path + ": the + here joins too many combinations into one job. Did you mean %?");
                }
            });
        }
        return texts;
    }
}

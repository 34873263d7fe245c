package io.loligo.facets.yaml;

import io.loligo.facets.Limits;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/** A mutable list. */
public final class DraftSequence implements Draft {
    private final List<Part> items;
    private final Origin origin;

    public DraftSequence(Collection<? extends Part> items, Origin origin) {
        this.items = new ArrayList<>(items);
        this.origin = origin;
    }

    /** Returns the backing list, so changes to it change this draft. */
    public List<Part> items() {
        return items;
    }

    public void extend(List<? extends Part> more) {
        if ((long) items.size() + more.size() > Limits.EXPANDED_SIZE) {
            throw SizeTracker.tooLarge(origin);
        }
        items.addAll(more);
    }

    @Override
    public int size() {
        return items.size();
    }

    @Override
    public Origin origin() {
        return origin;
    }

    @Override
    public Value freeze() {
        return new Freezer().value(this, 0);
    }

    @Override
    public String kind() {
        return "a list";
    }
}

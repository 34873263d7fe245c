package io.loligo.facets.yaml;

import java.util.List;

/** A YAML list. */
public final class Sequence implements Value {
    final JsonMemo memo = new JsonMemo();
    private final List<Value> items;
    private final Origin origin;
    private final SizeTracker bulk = new SizeTracker();

    public Sequence(List<? extends Value> items, Origin origin) {
        this.items = List.copyOf(items);
        this.origin = origin;
        for (Value item : this.items) {
            bulk.add(item, origin);
        }
    }

    public List<Value> items() {
        return items;
    }

    @Override
    public Origin origin() {
        return origin;
    }

    @Override
    public long weight() {
        return bulk.weight();
    }

    @Override
    public int depth() {
        return bulk.depth();
    }

    @Override
    public String kind() {
        return "a list";
    }

    @Override
    public String toString() {
        return CanonicalJson.of(this);
    }
}

package io.loligo.facets.yaml;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A mutable mapping. Keys are looked up by {@link Scalar#identity}, which for text is the string. */
public final class DraftMapping implements Draft {
    private final Map<Object, Entry<? extends Part>> byIdentity;
    private final Origin origin;

    public DraftMapping(Origin origin) {
        this.byIdentity = new LinkedHashMap<>();
        this.origin = origin;
    }

    public DraftMapping(Mapping start) {
        this.byIdentity = new LinkedHashMap<>(start.byIdentity());
        this.origin = start.origin();
    }

    public Collection<Entry<? extends Part>> entries() {
        return byIdentity.values();
    }

    public @Nullable Part get(Object identity) {
        Entry<? extends Part> entry = byIdentity.get(identity);
        return entry == null ? null : entry.value();
    }

    public void put(String key, Part value) {
        put(new Scalar.Text(key, value.origin()), value);
    }

    /** Sets a value. An existing key keeps its position and its spelling. */
    public void put(Scalar key, Part value) {
        Entry<? extends Part> old = byIdentity.get(key.identity());
        byIdentity.put(key.identity(), new Entry<>(old == null ? key : old.key(), value));
    }

    public void remove(Object identity) {
        byIdentity.remove(identity);
    }

    void merge(Entry<? extends Part> later, int depth) {
        Object identity = later.key().identity();
        Entry<? extends Part> old = byIdentity.get(identity);
        if (old == null && later.value() instanceof Value) {
            byIdentity.put(identity, later);
            return;
        }
        Part before = old == null ? new Scalar.Null(origin) : old.value();
        Part merged = Merge.onto(before, later.value(), later.key(), depth);
        if (merged != before || old == null) {
            byIdentity.put(identity, new Entry<>(old == null ? later.key() : old.key(), merged));
        }
    }

    @Override
    public int size() {
        return byIdentity.size();
    }

    @Override
    public Origin origin() {
        return origin;
    }

    @Override
    public Mapping freeze() {
        return new Freezer().mapping(this, 0);
    }

    @Override
    public String kind() {
        return "a mapping";
    }
}

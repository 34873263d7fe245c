package io.loligo.facets.yaml;

import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A mutable mapping. Keys are looked up by {@link Scalar#identity}, which for text is the string. */
public final class DraftMapping implements Draft {
    private final Mapping start;

    /** Null until the first change. Most jobs have no script that changes their config, and so need no copy of it. */
    private @Nullable Map<Object, Entry<? extends Part>> copy;

    public DraftMapping(Origin origin) {
        this(new Mapping(Map.of(), origin));
    }

    public DraftMapping(Mapping start) {
        this.start = start;
    }

    private Map<Object, ? extends Entry<? extends Part>> toRead() {
        return copy == null ? start.byIdentity() : copy;
    }

    private Map<Object, Entry<? extends Part>> toChange() {
        if (copy == null) {
            copy = new LinkedHashMap<>(start.byIdentity());
        }
        return copy;
    }

    public Collection<Entry<? extends Part>> entries() {
        return Collections.unmodifiableCollection(toRead().values());
    }

    public @Nullable Part get(Object identity) {
        Entry<? extends Part> entry = toRead().get(identity);
        return entry == null ? null : entry.value();
    }

    public void put(String key, Part value) {
        put(new Scalar.Text(key, value.origin()), value);
    }

    /** Sets a value. An existing key keeps its position and its spelling. */
    public void put(Scalar key, Part value) {
        Entry<? extends Part> old = toRead().get(key.identity());
        toChange().put(key.identity(), new Entry<>(old == null ? key : old.key(), value));
    }

    public void remove(Object identity) {
        toChange().remove(identity);
    }

    public void clear() {
        toChange().clear();
    }

    void merge(Entry<? extends Part> later, int depth) {
        Map<Object, Entry<? extends Part>> byIdentity = toChange();
        Object identity = later.key().identity();
        Entry<? extends Part> old = byIdentity.get(identity);
        if (old == null && later.value() instanceof Value) {
            byIdentity.put(identity, later);
            return;
        }
        Part before = old == null ? new Scalar.Null(origin()) : old.value();
        Part merged = Merge.onto(before, later.value(), later.key(), depth);
        if (merged != before || old == null) {
            byIdentity.put(identity, new Entry<>(old == null ? later.key() : old.key(), merged));
        }
    }

    @Override
    public int size() {
        return toRead().size();
    }

    @Override
    public Origin origin() {
        return start.origin();
    }

    @Override
    public Mapping freeze() {
        return copy == null ? start : new Freezer().mapping(this, 0);
    }

    @Override
    public String kind() {
        return "a mapping";
    }
}

package io.loligo.facets.yaml;

import io.loligo.facets.Limits;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Turns one draft into an immutable value. It limits size and depth, because a script can make a draft that contains
 * itself.
 */
final class Freezer {
    private long visited;

    Value value(Part part, int depth) {
        if (++visited > Limits.EXPANDED_SIZE / 10) {
            throw SizeTracker.tooLarge(part.origin());
        }
        if (part instanceof Value value) {
            return value;
        }
        if (depth > Limits.NESTING) {
            throw SizeTracker.tooDeep(part.origin());
        }
        if (part instanceof DraftSequence sequence) {
            List<Value> items = new ArrayList<>(sequence.size());
            for (Part item : sequence.items()) {
                items.add(value(item, depth + 1));
            }
            return new Sequence(items, sequence.origin());
        }
        return mapping((DraftMapping) part, depth);
    }

    Mapping mapping(DraftMapping draft, int depth) {
        Map<Object, Entry<Value>> entries = new LinkedHashMap<>(draft.size() * 2);
        for (Entry<? extends Part> entry : draft.entries()) {
            entries.put(entry.key().identity(), entry(entry, depth + 1));
        }
        return new Mapping(entries, draft.origin());
    }

    /**
     * Freezes an entry. An entry that is already immutable is reused to save memory, since a run keeps the configs of
     * all its jobs.
     */
    @SuppressWarnings("unchecked")
    private Entry<Value> entry(Entry<? extends Part> entry, int depth) {
        Value value = value(entry.value(), depth);
        return entry.value() instanceof Value ? (Entry<Value>) entry : new Entry<>(entry.key(), value);
    }
}

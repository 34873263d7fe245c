package io.loligo.facets.yaml;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;

/**
 * Merges fragments with the same results as {@link Merge}, but caches merged values across jobs. The jobs of a suite
 * share most of their fragments, so most keys get the same values in the same order as in an earlier job. Reusing that
 * job's result saves merging it, storing it and writing its JSON again.
 */
public final class MergeCache {
    private static final int MAX_REMEMBERED = 2000;

    private final Map<Sources, Value> merged = new LinkedHashMap<>(2 * MAX_REMEMBERED, 0.75f, true) {
        @Override
        protected boolean removeEldestEntry(Map.Entry<Sources, Value> eldest) {
            return size() > MAX_REMEMBERED;
        }
    };

    /** The values that the fragments give one key. They are compared by identity, which is quick. */
    private static final class Sources {
        private final Entry<Value> first;
        private final List<Value> values = new ArrayList<>();
        private int hash;
        private boolean allMappings = true;

        Sources(Entry<Value> first) {
            this.first = first;
        }

        void add(Value value) {
            values.add(value);
            hash = 31 * hash + System.identityHashCode(value);
            allMappings &= value instanceof Mapping;
        }

        @Override
        public int hashCode() {
            return hash;
        }

        @Override
        @SuppressWarnings("ReferenceEquality")
        public boolean equals(Object other) {
            if (!(other instanceof Sources sources) || sources.values.size() != values.size()) {
                return false;
            }
            for (int i = 0; i < values.size(); i++) {
                if (values.get(i) != sources.values.get(i)) {
                    return false;
                }
            }
            return true;
        }
    }

    /** Merges the mappings, later ones on top of earlier ones. The list must not be empty. */
    public Mapping merge(List<Mapping> mappings) {
        return mergeMappings(mappings);
    }

    private Mapping mergeMappings(List<? extends Value> mappings) {
        Map<Object, Sources> byKey = new LinkedHashMap<>();
        BiConsumer<Object, Entry<Value>> collect = (key, entry) -> {
            Sources sources = byKey.get(key);
            if (sources == null) {
                sources = new Sources(entry);
                byKey.put(key, sources);
            }
            sources.add(entry.value());
        };
        for (Value mapping : mappings) {
            ((Mapping) mapping).byIdentity().forEach(collect);
        }
        Map<Object, Entry<Value>> entries = new LinkedHashMap<>(byKey.size() * 2);
        byKey.forEach((key, sources) -> entries.put(
                key, sources.values.size() == 1 ? sources.first : new Entry<>(sources.first.key(), valueOf(sources))));
        return new Mapping(entries, mappings.get(0).origin());
    }

    private Value valueOf(Sources sources) {
        Value value = merged.get(sources);
        if (value == null) {
            value = sources.allMappings ? mergeMappings(sources.values) : mergeInTurn(sources);
            merged.put(sources, value);
        }
        return value;
    }

    private static Value mergeInTurn(Sources sources) {
        Part result = sources.values.get(0);
        for (Value later : sources.values.subList(1, sources.values.size())) {
            result = Merge.onto(result, later, sources.first.key(), 0);
        }
        return result.freeze();
    }
}

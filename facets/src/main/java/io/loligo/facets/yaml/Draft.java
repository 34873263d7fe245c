package io.loligo.facets.yaml;

/**
 * A mutable list or mapping. It starts as a shallow copy of a value and copies a nested part only when that part
 * changes, so merging a job copies only the parts where its fragments overlap.
 */
public sealed interface Draft extends Part permits DraftMapping, DraftSequence {
    int size();

    /** Returns a new draft of an immutable list or mapping. Any other part is returned unchanged. */
    static Part thaw(Part part) {
        if (part instanceof Mapping mapping) {
            return new DraftMapping(mapping);
        }
        return part instanceof Sequence sequence ? new DraftSequence(sequence.items(), sequence.origin()) : part;
    }
}

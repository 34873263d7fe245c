package io.loligo.facets.yaml;

/**
 * A list or mapping that may still change. It starts as a shallow copy of a value and copies a part only when that
 * part changes, so a job pays only for what its fragments have in common.
 */
public sealed interface Draft extends Part permits DraftMapping, DraftSequence {
    int size();

    /** A part that can be changed in place: a new draft of a list or mapping, anything else as it is. */
    static Part thaw(Part part) {
        if (part instanceof Mapping mapping) {
            return new DraftMapping(mapping);
        }
        return part instanceof Sequence sequence ? new DraftSequence(sequence.items(), sequence.origin()) : part;
    }
}

package io.loligo.facets.yaml;

import io.loligo.facets.InputException;
import io.loligo.facets.Limits;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Teuthology's deep merge: mappings key by key, lists by appending, scalars by replacement. A null never erases. */
public final class Merge {
    private Merge() {}

    /**
     * Merges {@code later} onto {@code old} and returns the result. If {@code old} is a draft, it is changed in place.
     */
    public static Part onto(Part old, Part later) {
        return onto(old, later, null, 0);
    }

    static Part onto(Part old, Part later, @Nullable Scalar key, int depth) {
        if (later instanceof Scalar.Null) {
            return old;
        }
        if (old instanceof Scalar) {
            return old instanceof Scalar.Null && later instanceof Draft ? later.freeze() : later;
        }
        if (depth > Limits.NESTING) {
            throw SizeTracker.tooDeep(later.origin());
        }
        return combine(Draft.thaw(old), later, key, depth);
    }

    private static Part combine(Part merged, Part later, @Nullable Scalar key, int depth) {
        if (merged instanceof DraftSequence list && later instanceof Sequence more) {
            list.extend(more.items());
        } else if (merged instanceof DraftSequence list && later instanceof DraftSequence more) {
            list.extend(more.items());
        } else if (merged instanceof DraftMapping mapping && later instanceof Mapping more) {
            for (Entry<Value> entry : more.byIdentity().values()) {
                mapping.merge(entry, depth + 1);
            }
        } else if (merged instanceof DraftMapping mapping && later instanceof DraftMapping more) {
            for (Entry<? extends Part> entry : List.copyOf(more.entries())) {
                mapping.merge(entry, depth + 1);
            }
        } else {
            throw clash(merged, later, key);
        }
        return merged;
    }

    private static InputException clash(Part old, Part later, @Nullable Scalar key) {
        boolean oldIsList = old instanceof DraftSequence;
        boolean laterIsList = later instanceof Sequence || later instanceof DraftSequence;
        String advice = "Make the two the same kind.";
        if (oldIsList || laterIsList) {
            advice = "If it is meant to be a list, a dash is missing at " + (oldIsList ? later : old).origin() + ".";
        }
        return later.origin()
                .problem((key == null ? "this" : "'" + key.text() + "'") + " is " + later.kind()
                        + ", which cannot be merged onto " + old.kind() + " from " + old.origin() + ". " + advice);
    }
}

package io.loligo.facets.yaml;

import io.loligo.facets.InputException;
import io.loligo.facets.Limits;

/** Tracks the size and depth of a list or mapping as its parts are added, and throws if either exceeds its limit. */
final class SizeTracker {
    private long weight = 1;
    private int depth = 1;

    void add(Value part, Origin container) {
        weight += part.weight();
        depth = Math.max(depth, part.depth() + 1);
        if (weight > Limits.EXPANDED_SIZE) {
            throw tooLarge(container);
        }
        if (depth > Limits.NESTING) {
            throw tooDeep(container);
        }
    }

    long weight() {
        return weight;
    }

    int depth() {
        return depth;
    }

    static InputException tooLarge(Origin origin) {
        return origin.problem("this expands to more than " + Limits.EXPANDED_SIZE
                + " values and characters. Look for aliases or scripts that multiply it.");
    }

    static InputException tooDeep(Origin origin) {
        return origin.problem(
                "lists and mappings nest more than " + Limits.NESTING + " deep, or hold themselves. Flatten them.");
    }
}

package io.loligo.facets.yaml;

import io.loligo.facets.InputException;

/**
 * Where a value was written.
 *
 * @param line counts from 1; 0 for a source that has no lines
 */
public record Origin(String source, int line) {
    public static final Origin BUILT_IN = new Origin("built in", 0);

    public static final Origin FLAGS = new Origin("the flags", 0);

    public InputException problem(String message) {
        return new InputException(this + ": " + message);
    }

    @Override
    public String toString() {
        return line == 0 ? source : source + ":" + line;
    }
}

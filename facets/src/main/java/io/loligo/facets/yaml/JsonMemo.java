package io.loligo.facets.yaml;

import org.jspecify.annotations.Nullable;

/**
 * The JSON of a list or mapping that is written again and again, as those that jobs share are. One that is written
 * only once keeps nothing. Threads may race here, since each would store the same text.
 */
final class JsonMemo {
    private boolean written;
    private @Nullable String text;

    /** Appends the text, if it is known. */
    boolean recall(StringBuilder json) {
        String known = text;
        if (known != null) {
            json.append(known);
        }
        return known != null;
    }

    void note(StringBuilder json, int start) {
        if (written) {
            text = json.substring(start);
        }
        written = true;
    }
}

package io.loligo.facets.yaml;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Caches the JSON of a list or mapping from the second time that it is written, which helps for values that jobs share.
 * Races are harmless, since every thread would store the same bytes.
 */
final class JsonMemo {
    private boolean written;
    private volatile byte @Nullable [] json;

    byte @Nullable [] recall() {
        return json;
    }

    void note(byte[] buffer, int from, int to) {
        if (written) {
            json = Arrays.copyOfRange(buffer, from, to);
        }
        written = true;
    }
}

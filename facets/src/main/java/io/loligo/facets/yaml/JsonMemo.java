package io.loligo.facets.yaml;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Caches the JSON of a list or mapping from the second time that it is written, which helps for values that jobs share.
 * Races are harmless, since every thread would store the same bytes.
 */
final class JsonMemo {
    private boolean written;
    private volatile @Nullable Json json;

    @SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
    record Json(byte[] bytes, boolean hasUrl) {}

    @Nullable
    Json recall() {
        return json;
    }

    void note(byte[] buffer, int from, int to, boolean hasUrl) {
        if (written) {
            json = new Json(Arrays.copyOfRange(buffer, from, to), hasUrl);
        }
        written = true;
    }
}

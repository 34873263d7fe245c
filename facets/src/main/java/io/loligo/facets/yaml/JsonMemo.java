package io.loligo.facets.yaml;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The JSON of a list or mapping that is written again and again, as those that jobs share are. One that is written
 * only once keeps nothing. Threads may race here, since each would store the same bytes.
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

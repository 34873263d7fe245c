package io.loligo.facets.yaml;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** Builds the maps from which Loligo's JSON output is written. */
public final class Fields {
    private Fields() {}

    /**
     * Builds a map from alternating keys and values. An empty {@link Optional} becomes null, and a {@link Duration}
     * becomes seconds.
     */
    public static Map<String, Object> of(Object... keysAndValues) {
        Map<String, Object> fields = new LinkedHashMap<>();
        for (int i = 0; i < keysAndValues.length; i += 2) {
            fields.put((String) keysAndValues[i], plain(keysAndValues[i + 1]));
        }
        return fields;
    }

    /** Like {@link #of}, but omits the keys whose {@link Optional} is empty. */
    public static Map<String, Object> given(Object... keysAndValues) {
        Map<String, Object> fields = of(keysAndValues);
        fields.values().removeIf(Scalar.Null.class::isInstance);
        return fields;
    }

    /** Converts nested maps, lists and scalars to JSON. */
    public static String json(Object value) {
        return CanonicalJson.of(Value.of(value, Origin.BUILT_IN));
    }

    private static Object plain(Object value) {
        if (value instanceof Optional<?> optional) {
            return optional.map(Fields::plain).orElse(Value.of(null, Origin.BUILT_IN));
        }
        return value instanceof Duration time ? (Object) (time.toMillis() / 1000.0) : value;
    }
}

package io.loligo.runner.results.report;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.ser.std.ToStringSerializer;
import io.loligo.facets.yaml.CanonicalJson;
import io.loligo.facets.yaml.Origin;
import io.loligo.facets.yaml.Value;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Turns the records that the commands and the page's API give into JSON. A component {@code timeLeft} becomes the key
 * {@code time_left}, an empty {@link Optional} becomes null, and a {@link Duration} becomes seconds.
 */
public final class Json {
    private static final ObjectMapper MAPPER = JsonMapper.builder()
            .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
            .addModule(new SimpleModule()
                    .addSerializer(Instant.class, ToStringSerializer.instance)
                    .addSerializer(Path.class, ToStringSerializer.instance)
                    .addSerializer(Duration.class, as((Duration time) -> time.toMillis() / 1000.0))
                    .addSerializer(Optional.class, as((Object optional) -> ((Optional<?>) optional).orElse(null)))
                    .addSerializer(Value.class, new JsonSerializer<>() {
                        @Override
                        public void serialize(Value value, JsonGenerator out, SerializerProvider any)
                                throws IOException {
                            out.writeEmbeddedObject(value);
                        }
                    }))
            .build();

    private Json() {}

    /** Formats the data with sorted keys, like all of Loligo's JSON. */
    public static String text(Object data) {
        return CanonicalJson.of(tree(data));
    }

    public static Value tree(Object data) {
        return Value.of(MAPPER.convertValue(data, Object.class), Origin.BUILT_IN);
    }

    private static <T> JsonSerializer<T> as(Function<T, @Nullable Object> plain) {
        return new JsonSerializer<>() {
            @Override
            public void serialize(T value, JsonGenerator out, SerializerProvider provider) throws IOException {
                provider.defaultSerializeValue(plain.apply(value), out);
            }
        };
    }
}

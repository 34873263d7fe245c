package io.loligo.provisioner.openstack.api;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import io.loligo.provisioner.system.ProcessMark;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A resource's metadata, or what stands for it in the description of one that has none. Times are seconds since 1970. */
public record Labels(Map<String, String> all) {
    /** Of a metadata value, and of a description. */
    public static final int LONGEST = 255;

    /** The most that {@link #inUse} adds to a description. */
    public static final int IN_USE_LENGTH = 60;

    /** The process that is using it. */
    public static final String PROCESS = "loligo-process";

    /** When that was last known to be alive. */
    public static final String BEAT = "loligo-beat";

    /** When its job ended. */
    public static final String KEPT = "loligo-kept";

    public static final String EXPIRES = "loligo-expires";

    public Optional<String> get(String key) {
        return Optional.ofNullable(all.get(key));
    }

    public Optional<Instant> time(String key) {
        return get(key).filter(text -> text.matches("[0-9]{1,12}(\\.[0-9]+)?"))
                .map(text -> Instant.ofEpochMilli(Math.round(Double.parseDouble(text) * 1000)));
    }

    public Labels with(String key, String value) {
        Map<String, String> more = new LinkedHashMap<>(all);
        more.put(key, value);
        return new Labels(more);
    }

    public Labels with(String key, Instant time) {
        return with(key, BigDecimal.valueOf(time.toEpochMilli(), 3).toPlainString());
    }

    /** Says that this process is using it now. */
    public Labels inUse() {
        return with(PROCESS, ProcessMark.OWN)
                .with(BEAT, Long.toString(Instant.now().getEpochSecond()));
    }

    public String asDescription() {
        return all.entrySet().stream()
                .map(label -> label.getKey() + "="
                        + label.getValue().replace("%", "%25").replace(" ", "%20"))
                .collect(joining(" "));
    }

    /** The fields of an object that hold text. */
    static Labels fromFields(JsonNode object) {
        Map<String, String> labels = new HashMap<>();
        object.properties().stream()
                .filter(field -> field.getValue().isTextual())
                .forEach(field -> labels.put(field.getKey(), field.getValue().asText()));
        return new Labels(labels);
    }

    static Labels fromMetadata(@Nullable Map<String, String> metadata) {
        return new Labels(requireNonNullElse(metadata, Map.of()));
    }

    static Labels fromDescription(@Nullable String description) {
        Map<String, String> labels = new HashMap<>();
        for (String word : requireNonNullElse(description, "").split(" ", -1)) {
            String[] label = word.split("=", 2);
            if (label.length == 2) {
                labels.put(label[0], label[1].replace("%20", " ").replace("%25", "%"));
            }
        }
        return new Labels(labels);
    }
}

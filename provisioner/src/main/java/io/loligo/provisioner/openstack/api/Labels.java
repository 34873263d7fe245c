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

/**
 * A resource's metadata. A resource that has no metadata field holds its labels in its description. Times are seconds
 * since 1970.
 */
public record Labels(Map<String, String> all) {
    /** The maximum length of a metadata value, and of a description. */
    public static final int LONGEST = 255;

    /** The most characters that {@link #inUse} adds to a description. */
    public static final int IN_USE_LENGTH = 60;

    /** The label for the process that is using the resource. */
    public static final String PROCESS = "loligo-process";

    /** The label for the time of that process's last heartbeat. */
    public static final String BEAT = "loligo-beat";

    /** The label for the time at which a kept resource's job ended. */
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

    /** Returns a copy with labels that say that this process is using the resource now. */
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

    /** Reads labels from the text fields of a JSON object. */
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

package io.loligo.provisioner.local;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpExchange;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One HTTP request, with methods for replying to it.
 *
 * @param captured the groups of the route's pattern, decoded
 */
record Exchange(HttpExchange http, List<String> captured) {
    static final ObjectMapper JSON = new ObjectMapper();
    /** The page size. It is small, so that clients have to page here as they do on a real cloud. */
    private static final int PAGE = 200;

    String part(int index) {
        return captured.get(index);
    }

    Optional<String> header(String name) {
        return Optional.ofNullable(http.getRequestHeaders().getFirst(name));
    }

    JsonNode json() throws IOException {
        return JSON.readTree(http.getRequestBody());
    }

    static Map<String, String> strings(JsonNode object) {
        Map<String, String> strings = new LinkedHashMap<>();
        object.properties()
                .forEach(field -> strings.put(field.getKey(), field.getValue().asText()));
        return strings;
    }

    void reply(int status) throws IOException {
        http.sendResponseHeaders(status, -1);
    }

    void reply(int status, String key, Object value) throws IOException {
        byte[] body = JSON.writeValueAsBytes(Map.of(key, value));
        http.getResponseHeaders().set("Content-Type", "application/json");
        http.sendResponseHeaders(status, body.length);
        http.getResponseBody().write(body);
    }

    /** Replies with the page of items that follows the request's {@code marker}. */
    void list(String key, List<? extends Map<String, ?>> items) throws IOException {
        Matcher marker = Pattern.compile("(?:^|&)marker=([^&]*)")
                .matcher(requireNonNullElse(http.getRequestURI().getQuery(), ""));
        int start = 0;
        if (marker.find()) {
            start = items.stream()
                            .map(item -> String.valueOf(item.get("id")))
                            .toList()
                            .indexOf(marker.group(1))
                    + 1;
            if (start == 0) {
                throw new Refusal(400, "marker [" + marker.group(1) + "] not found");
            }
        }
        reply(200, key, items.subList(start, Math.min(items.size(), start + PAGE)));
    }
}

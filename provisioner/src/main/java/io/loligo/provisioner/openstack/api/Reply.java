package io.loligo.provisioner.openstack.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.loligo.provisioner.UnavailableException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.openstack4j.core.transport.ExecutionOptions;
import org.openstack4j.core.transport.HttpEntityHandler;
import org.openstack4j.core.transport.HttpResponse;
import org.openstack4j.core.transport.ObjectMapperSingleton;

/** An HTTP reply in the form that openstack4j expects. The body has been read in full, so there is nothing to close. */
final class Reply implements HttpResponse {
    static final ObjectMapper JSON = new ObjectMapper();
    private static final int LONGEST_COMPLAINT = 500;

    private final java.net.http.HttpResponse<byte[]> response;

    Reply(java.net.http.HttpResponse<byte[]> response) {
        this.response = response;
    }

    JsonNode json() {
        return readEntity(JsonNode.class);
    }

    /** Extracts the error message. Each service nests it differently in its JSON, and proxies answer in HTML. */
    String errorMessage() {
        String text = new String(response.body(), UTF_8);
        try {
            text = JSON.readTree(text).findPath("message").asText(text);
        } catch (IOException e) {
            text = text.replaceAll("<[^>]*>", " ");
        }
        text = text.replaceAll("\\s+", " ").strip();
        return text.isEmpty() ? "no reason given" : text.substring(0, Math.min(text.length(), LONGEST_COMPLAINT));
    }

    Optional<URI> redirect() {
        try {
            return response.headers()
                    .firstValue("Location")
                    .filter(any -> List.of(301, 302, 307, 308).contains(getStatus()))
                    .map(response.uri()::resolve);
        } catch (IllegalArgumentException e) {
            return Optional.empty();
        }
    }

    Optional<Duration> retryAfter() {
        String value = response.headers().firstValue("Retry-After").orElse("").strip();
        try {
            return Optional.of(
                            value.matches("[0-9]{1,9}")
                                    ? Duration.ofSeconds(Long.parseLong(value))
                                    : Duration.between(
                                            Instant.now(),
                                            ZonedDateTime.parse(value, DateTimeFormatter.RFC_1123_DATE_TIME)))
                    .filter(wait -> wait.toMillis() > 0);
        } catch (DateTimeParseException e) {
            return Optional.empty();
        }
    }

    @Override
    public <T> T getEntity(Class<T> type) {
        return HttpEntityHandler.handle(this, type, null);
    }

    @Override
    public <T> T getEntity(Class<T> type, ExecutionOptions<T> options) {
        return HttpEntityHandler.handle(this, type, options);
    }

    @Override
    public <T> T readEntity(Class<T> type) {
        try {
            return ObjectMapperSingleton.getContext(type).readValue(response.body(), type);
        } catch (IOException e) {
            throw new UnavailableException("The reply from " + response.uri() + " is not what OpenStack sends.", e);
        }
    }

    @Override
    public int getStatus() {
        return response.statusCode();
    }

    @Override
    public String getContentType() {
        return response.headers().firstValue("Content-Type").orElse("");
    }

    @Override
    public String getStatusMessage() {
        return Integer.toString(getStatus());
    }

    @Override
    public InputStream getInputStream() {
        return new ByteArrayInputStream(response.body());
    }

    @Override
    public @Nullable String header(String name) {
        return response.headers().firstValue(name).orElse(null);
    }

    @Override
    public Map<String, String> headers() {
        Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        response.headers().map().forEach((name, values) -> headers.put(name, String.join(",", values)));
        return headers;
    }

    @Override
    public void close() {}
}

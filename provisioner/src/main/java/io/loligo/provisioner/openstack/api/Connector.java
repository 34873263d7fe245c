package io.loligo.provisioner.openstack.api;

import com.fasterxml.jackson.core.JsonProcessingException;
import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import java.net.URI;
import java.net.http.HttpRequest.BodyPublisher;
import java.net.http.HttpRequest.BodyPublishers;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.openstack4j.core.transport.HttpExecutorService;
import org.openstack4j.core.transport.HttpMethod;
import org.openstack4j.core.transport.HttpRequest;
import org.openstack4j.core.transport.HttpResponse;
import org.openstack4j.core.transport.ObjectMapperSingleton;

/**
 * Sends openstack4j's requests over {@code java.net.http}. Error replies are thrown from here, before the library can
 * turn them into null, an empty list or success. Public only for {@link java.util.ServiceLoader}.
 */
public final class Connector implements HttpExecutorService {
    /** Carries an interrupt through openstack4j, whose methods do not declare {@link InterruptedException}. */
    static final class Interrupted extends RuntimeException {}

    @Override
    public <R> HttpResponse execute(HttpRequest<R> request) {
        Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        headers.put("Accept", "application/json");
        request.getHeaders().forEach((name, value) -> headers.put(name, String.valueOf(value)));
        if (request.getEntity() != null) {
            headers.put("Content-Type", request.getContentType());
        }
        // Two POSTs are safe to retry: the only action sent this way reads the console, and neutron rejects a duplicate
        // rule.
        boolean repeatable =
                request.getMethod() != HttpMethod.POST || request.getPath().matches(".*/(action|security-group-rules)");
        try {
            return Session.current()
                    .send(new Call(
                            request.getMethod().name(),
                            URI.create(request.getUrl()),
                            headers,
                            body(request.getEntity()),
                            repeatable));
        } catch (InterruptedException e) {
            throw new Interrupted();
        }
    }

    private static BodyPublisher body(@Nullable Object entity) {
        if (entity == null) {
            return BodyPublishers.noBody();
        }
        try {

            return BodyPublishers.ofByteArray(
                    ObjectMapperSingleton.getContext(entity.getClass()).writeValueAsBytes(entity));
        } catch (JsonProcessingException e) {
            throw new UnavailableException("Cannot make a request's body: " + Words.cause(e), e);
        }
    }

    @Override
    public String getExecutorDisplayName() {
        return "java.net.http";
    }
}

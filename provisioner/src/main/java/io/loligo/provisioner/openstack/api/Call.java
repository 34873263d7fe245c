package io.loligo.provisioner.openstack.api;

import java.net.URI;
import java.net.http.HttpRequest;
import java.util.HashMap;
import java.util.Map;

/**
 * One HTTP request, which can be sent more than once.
 *
 * @param repeatable false if sending the request twice could create two resources
 */
record Call(String method, URI url, Map<String, String> headers, HttpRequest.BodyPublisher body, boolean repeatable) {
    static Call get(URI url) {
        return new Call("GET", url, Map.of("Accept", "application/json"), HttpRequest.BodyPublishers.noBody(), true);
    }

    Call to(URI other) {
        return new Call(method, other, headers, body, repeatable);
    }

    Call with(String header, String value) {
        Map<String, String> more = new HashMap<>(headers);
        more.put(header, value);
        return new Call(method, url, more, body, repeatable);
    }

    Call asRepeatable() {
        return new Call(method, url, headers, body, true);
    }

    /** Whether the body is of unknown length, and can be read only once. */
    boolean isStream() {
        return body.contentLength() < 0;
    }

    /** Omits the headers and the body, since they hold credentials. */
    @Override
    public String toString() {
        return method + " " + url.getScheme() + "://" + url.getRawAuthority() + url.getRawPath();
    }
}

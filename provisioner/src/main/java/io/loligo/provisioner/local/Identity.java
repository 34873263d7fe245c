package io.loligo.provisioner.local;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loligo.provisioner.system.PrivateFiles;
import java.io.IOException;
import java.security.MessageDigest;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The local cloud's keystone API. It has one user, whose password only the owner of the cloud's directory can read. */
final class Identity {
    static final String USER = "local";
    private static final Duration TOKEN_LIFE = Duration.ofHours(1);

    private final String password;
    private final Map<String, Instant> expiries = new ConcurrentHashMap<>();

    Identity(String password, Router router) {
        this.password = password;
        router.open("POST /identity/v3/auth/tokens", this::logIn);
    }

    static Refusal unauthorized() {
        return new Refusal(401, "The request you have made requires authentication.");
    }

    boolean admits(Exchange exchange) {
        return exchange.header("X-Auth-Token")
                .map(expiries::get)
                .filter(Instant.now()::isBefore)
                .isPresent();
    }

    private void logIn(Exchange exchange) throws IOException {
        String offered =
                exchange.json().at("/auth/identity/password/user/password").asText();
        if (!MessageDigest.isEqual(offered.getBytes(UTF_8), password.getBytes(UTF_8))) {
            throw unauthorized();
        }
        // Build the catalog from the address that the client used, so that later requests go through any proxy too.
        String url =
                "http://" + exchange.header("Host").orElseThrow(() -> new Refusal(400, "There is no Host header."));
        Instant now = Instant.now();
        String token = PrivateFiles.newSecret();
        expiries.values().removeIf(now::isAfter);
        expiries.put(token, now.plus(TOKEN_LIFE));
        exchange.http().getResponseHeaders().set("X-Subject-Token", token);
        exchange.reply(
                201,
                "token",
                Map.of(
                        "issued_at", now.toString(),
                        "expires_at", now.plus(TOKEN_LIFE).toString(),
                        "user", Map.of("id", USER, "name", USER),
                        "project", Map.of("id", LocalCloud.PROJECT, "name", LocalCloud.PROJECT),
                        "catalog",
                                List.of(
                                        service("compute", url + "/compute/v2.1"),
                                        service("volumev3", url + "/volume/v3"),
                                        service("image", url + "/image"),
                                        service("network", url + "/network"),
                                        service("object-store", url + "/objects"))));
    }

    private static Map<String, Object> service(String type, String url) {
        return Map.of(
                "type", type, "endpoints", List.of(Map.of("interface", "public", "region_id", "local", "url", url)));
    }
}

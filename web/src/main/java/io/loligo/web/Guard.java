package io.loligo.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.javalin.http.Context;
import io.loligo.facets.Environment;
import io.loligo.runner.store.AccessTokens;
import java.security.MessageDigest;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Decides who may see the pages, and who may change something. */
final class Guard {
    private static final String COOKIE = "loligo-token";
    private static final String OWNER = "owner";
    private static final Pattern LOOPBACK_NAME = Pattern.compile("localhost|127(\\.[0-9]{1,3}){3}|\\[::1]");
    private static final Pattern ADDRESS = Pattern.compile("[0-9.]+|\\[[0-9a-f:.]+]");

    private final AccessTokens tokens;
    private final boolean onLoopback;
    private final WebServer.Settings settings;
    private volatile Instant lastVisit = Instant.now();

    Guard(boolean onLoopback, WebServer.Settings settings, AccessTokens tokens) {
        this.tokens = tokens;
        this.onLoopback = onLoopback;
        this.settings = settings;
    }

    void admit(Context request) {
        request.header(
                "Content-Security-Policy",
                "default-src 'self'; frame-ancestors 'none'; base-uri 'none'; form-action 'self'");
        request.header("X-Content-Type-Options", "nosniff");
        request.header("Referrer-Policy", "same-origin");
        request.header("Cache-Control", request.path().startsWith("/assets/") ? "no-cache" : "no-store");
        boolean changes = !List.of("GET", "HEAD").contains(request.req().getMethod());
        // Prevent DNS rebinding, in which another site points its host name at this address to become same-origin.
        if ((onLoopback || changes) && !isOwnName(requireNonNullElse(request.header("Host"), ""))) {
            throw new Refusal(
                    403,
                    "This page does not answer to that host name. Start it with --host-name NAME, or --listen ADDRESS to share it.");
        }
        if (changes && isForeign(request)) {
            throw new Refusal(403, "This request came from another site, so it was refused.");
        }
        identify(request, changes);
        if (visitor(request).isEmpty()
                && (changes || (needsTokenToRead() && !request.path().matches("/assets/.*|/healthz")))) {
            throw new Refusal(401, "This needs a token. 'loligo token' prints it; add ?token=... to the address.");
        }
        if (!request.path().matches("/healthz|/metrics")) {
            lastVisit = Instant.now();
        }
    }

    /** Returns the owner of the request's token, or empty if it has no valid token. */
    static Optional<String> visitor(Context request) {
        return Optional.ofNullable(request.attribute(OWNER));
    }

    private boolean needsTokenToRead() {
        return !onLoopback && !settings.isPublic();
    }

    private boolean isOwnName(String header) {
        String host = header.toLowerCase(Locale.ROOT).replaceAll(":[0-9]+$", "");
        return LOOPBACK_NAME.matcher(host).matches()
                || settings.hostNames().stream().anyMatch(host::equalsIgnoreCase)
                || (!onLoopback
                        && (ADDRESS.matcher(host).matches()
                                || Stream.of(settings.host(), Environment.hostName())
                                        .anyMatch(host::equalsIgnoreCase)));
    }

    private boolean isForeign(Context request) {
        String origin = request.header("Origin");
        String host = requireNonNullElse(origin, "").replaceAll("^https?://", "");
        return !List.of("same-origin", "none").contains(requireNonNullElse(request.header("Sec-Fetch-Site"), "none"))
                || (origin != null
                        && !host.equalsIgnoreCase(request.header("Host"))
                        && settings.hostNames().stream().noneMatch(host::equalsIgnoreCase));
    }

    /** Finds the owner of the request's token. A valid token from a link or a form is saved in a cookie. */
    private void identify(Context request, boolean changes) {
        Optional<String> typed = Optional.ofNullable(request.queryParam("token"))
                .or(() -> Optional.ofNullable(changes ? request.formParam("token") : null))
                .map(String::strip)
                .filter(token -> ownerOf(token).isPresent());
        typed.ifPresent(
                token -> request.header("Set-Cookie", COOKIE + "=" + token + "; Path=/; HttpOnly; SameSite=Lax"));
        Stream.of(typed.orElse(null), request.header("Authorization"), request.cookie(COOKIE))
                .filter(Objects::nonNull)
                .flatMap(offered -> ownerOf(offered.replaceAll("^Bearer ", "")).stream())
                .findFirst()
                .ifPresent(owner -> request.attribute(OWNER, owner));
    }

    private Optional<String> ownerOf(String token) {
        return Optional.of(settings.owner())
                .filter(any -> MessageDigest.isEqual(
                        token.getBytes(UTF_8), settings.token().getBytes(UTF_8)))
                .or(() -> tokens.ownerOf(token));
    }

    /** Returns the query string to append to links: the token if reading needs one, and otherwise nothing. */
    String query() {
        return needsTokenToRead() ? "?token=" + settings.token() : "";
    }

    Instant lastVisit() {
        return lastVisit;
    }
}

package io.loligo.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.javalin.http.Context;
import java.security.MessageDigest;
import java.time.Instant;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Decides who may see the pages. */
final class Guard {
    private static final String COOKIE = "loligo-token";
    private static final Pattern LOOPBACK_NAME =
            Pattern.compile("(?i)(localhost|127(\\.[0-9]{1,3}){3}|\\[::1])(:[0-9]+)?");

    private final boolean onLoopback;
    private final String token;
    private volatile Instant lastVisit = Instant.now();

    Guard(boolean onLoopback, String token) {
        this.onLoopback = onLoopback;
        this.token = token;
    }

    void admit(Context request) {
        request.header("Content-Security-Policy", "default-src 'self'; frame-ancestors 'none'; base-uri 'none'");
        request.header("X-Content-Type-Options", "nosniff");
        request.header("Referrer-Policy", "same-origin");
        if (onLoopback) {
            // Another site can point its own name at 127.0.0.1, and a browser would then let it read these pages.
            if (!LOOPBACK_NAME
                    .matcher(requireNonNullElse(request.header("Host"), ""))
                    .matches()) {
                throw new Refusal(
                        403, "This page answers only as localhost. To share it, run 'loligo serve --listen ADDRESS'.");
            }
        } else if (!request.path().startsWith("/assets/")) {
            requireToken(request);
        }
        lastVisit = Instant.now();
    }

    private void requireToken(Context request) {
        if (isToken(request.queryParam("token"))) {
            request.header("Set-Cookie", COOKIE + "=" + token + "; Path=/; HttpOnly; SameSite=Lax");
        } else if (!isToken(request.cookie(COOKIE))) {
            throw new Refusal(401, "This page needs a token. Open the link that 'loligo serve' printed.");
        }
    }

    private boolean isToken(@Nullable String offered) {
        return offered != null && MessageDigest.isEqual(offered.getBytes(UTF_8), token.getBytes(UTF_8));
    }

    /** What a link needs at its end. */
    String query() {
        return onLoopback ? "" : "?token=" + token;
    }

    Instant lastVisit() {
        return lastVisit;
    }
}

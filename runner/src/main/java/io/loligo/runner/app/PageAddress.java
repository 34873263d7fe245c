package io.loligo.runner.app;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URI;
import java.net.URLEncoder;

/** Where the page is, for the links that commands print. */
public final class PageAddress {
    public static final int DEFAULT_PORT = 8081;

    private PageAddress() {}

    /** Returns the address of a run's page, on the server whose front page is {@code url}. */
    public static URI ofRun(URI url, String run) {
        return url.resolve(pathOfRun(run) + (url.getRawQuery() == null ? "" : "?" + url.getRawQuery()));
    }

    public static String pathOfRun(String run) {
        return "/runs/" + escape(run);
    }

    /** Escapes text for use as one segment of a URL's path. */
    public static String escape(String text) {
        return URLEncoder.encode(text, UTF_8).replace("+", "%20").replace("%3A", ":");
    }
}

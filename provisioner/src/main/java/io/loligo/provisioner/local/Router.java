package io.loligo.provisioner.local;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import io.loligo.facets.Words;
import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Dispatches each request to its route. All routes but the open ones require a token. */
final class Router implements HttpHandler {
    interface Handler {
        void handle(Exchange exchange) throws IOException;
    }

    private record Route(Pattern request, boolean open, Handler handler) {}

    private final List<Route> routes = new ArrayList<>();
    private Predicate<Exchange> hasToken = exchange -> false;
    private volatile long lastRequest = System.nanoTime();

    /**
     * Adds a route that requires a token.
     *
     * @param request a pattern for the method, a space and the path, in which {@code {}} matches one path segment
     */
    void on(String request, Handler handler) {
        routes.add(new Route(compile(request), false, handler));
    }

    /** Adds a route that needs no token. Its handler does any access check itself. */
    void open(String request, Handler handler) {
        routes.add(new Route(compile(request), true, handler));
    }

    void requireToken(Predicate<Exchange> check) {
        hasToken = check;
    }

    Duration idleTime() {
        return Duration.ofNanos(System.nanoTime() - lastRequest);
    }

    @Override
    public void handle(HttpExchange http) throws IOException {
        lastRequest = System.nanoTime();
        try (http) {
            try {
                dispatch(http);
            } catch (Refusal e) {
                refuse(http, e.status, e);
            } catch (JsonProcessingException | InvalidPathException e) {
                refuse(http, 400, e);
            } catch (IOException | RuntimeException e) {
                refuse(http, 500, e);
            }
        }
    }

    private void dispatch(HttpExchange http) throws IOException {
        String request = http.getRequestMethod() + " " + http.getRequestURI().getPath();
        for (Route route : routes) {
            Matcher match = route.request.matcher(request);
            if (match.matches()) {
                Exchange exchange = new Exchange(
                        http,
                        IntStream.rangeClosed(1, match.groupCount())
                                .mapToObj(match::group)
                                .toList());
                if (!route.open && !hasToken.test(exchange)) {
                    throw Identity.unauthorized();
                }
                route.handler.handle(exchange);
                return;
            }
        }
        throw new Refusal(404, "The local cloud does not offer " + request + ".");
    }

    private static void refuse(HttpExchange http, int status, Exception why) throws IOException {
        Exchange exchange = new Exchange(http, List.of());
        if (http.getRequestMethod().equals("HEAD")) {
            exchange.reply(status);
        } else {
            exchange.reply(status, "error", Map.of("code", status, "message", Words.cause(why)));
        }
    }

    private static Pattern compile(String request) {
        return Pattern.compile(request.replace("{}", "([^/]+)"), Pattern.DOTALL);
    }
}

package io.loligo.web;

import io.javalin.Javalin;
import io.javalin.config.JavalinConfig;
import io.javalin.http.staticfiles.Location;
import io.javalin.util.JavalinBindException;
import io.loligo.facets.Environment;
import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import io.loligo.runner.store.Store;
import java.net.InetAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;

/** The page's server. It holds no state of its own, so any number of them can show one store. */
public final class WebServer implements AutoCloseable {
    public static final int DEFAULT_PORT = 8081;

    private final Guard guard;
    private final Changes changes;
    private final Javalin server;
    private final String host;

    /** Starts it, on another port if this one is taken. Off loopback, every visitor must bring the token. */
    public WebServer(Store store, String host, int port, String token) {
        this.host = host;
        this.guard = new Guard(address(host).isLoopbackAddress(), token);
        this.changes = new Changes(store);
        this.server = listen(new Pages(store), port);
        changes.start();
    }

    private static InetAddress address(String host) {
        try {
            return InetAddress.getByName(host);
        } catch (UnknownHostException e) {
            throw new InputException(
                    "Cannot listen on '" + host + "': there is no such host. Give an address of this machine.", e);
        }
    }

    private Javalin listen(Pages pages, int port) {
        try {
            return Javalin.create(config -> configure(config, pages)).start(host, port);
        } catch (JavalinBindException e) {
            if (port == 0) {
                throw new InputException("Cannot listen on " + host + ". Give an address of this machine.", e);
            }
            return listen(pages, 0);
        }
    }

    private void configure(JavalinConfig config, Pages pages) {
        config.startup.showJavalinBanner = false;
        config.startup.showOldJavalinVersionWarning = false;
        config.startup.startupWatcherEnabled = false;
        config.staticFiles.add(files -> {
            files.hostedPath = "/assets";
            files.directory = "/io/loligo/web/assets";
            files.location = Location.CLASSPATH;
        });
        config.routes.before(guard::admit);
        config.routes.get("/", pages::runs);
        config.routes.get("/runs/{run}", pages::run);
        config.routes.get("/runs/{run}/jobs/{job}", pages::job);
        config.routes.get("/runs/{run}/jobs/{job}/log", pages::log);
        config.routes.sse("/changes", changes::subscribe);
        config.routes.exception(Refusal.class, pages::refusal);
        config.routes.exception(
                UnavailableException.class,
                (failure, request) -> pages.refusal(new Refusal(503, Words.cause(failure)), request));
    }

    /** The front page, with the token if visitors need it. */
    public URI url() {
        String shown = address(host).isAnyLocalAddress() ? Environment.hostName() : host;
        return URI.create("http://" + (shown.contains(":") ? "[" + shown + "]" : shown) + ":" + server.port() + "/"
                + guard.query());
    }

    /** A run's page, on the server whose front page is {@code url}. */
    public static URI pageOf(URI url, String run) {
        return url.resolve(Links.run(run) + (url.getRawQuery() == null ? "" : "?" + url.getRawQuery()));
    }

    /** How long there has been no visitor and no change to the store. */
    public Duration idleTime() {
        return Duration.between(Collections.max(List.of(guard.lastVisit(), changes.lastChange())), Instant.now());
    }

    @Override
    public void close() {
        changes.close();
        server.stop();
    }
}

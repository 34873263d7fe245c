package io.loligo.web;

import io.javalin.Javalin;
import io.javalin.config.JavalinConfig;
import io.javalin.http.NotFoundResponse;
import io.javalin.http.staticfiles.Location;
import io.javalin.util.JavalinBindException;
import io.loligo.facets.Environment;
import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import io.loligo.runner.store.ArchiveServers;
import io.loligo.runner.store.Store;
import java.net.InetAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;

/** The web server for the page. It holds no state of its own, so any number of servers can show one store. */
public final class WebServer implements AutoCloseable {

    private final Guard guard;
    private final Changes changes;
    private final Javalin server;
    private final String host;
    private final Runnable announcement;

    /**
     * Where the server listens, and who may use it.
     *
     * @param owner the user on whose behalf the bearer of the token acts
     * @param isPublic whether reading needs no token, even when the server is not on loopback
     * @param hostNames additional host names by which the server may be reached
     */
    public record Settings(
            String host, int port, String token, String owner, boolean isPublic, List<String> hostNames) {}

    /** Starts the server, on another port if the configured one is taken. */
    public WebServer(Store store, Settings settings, Actions actions) {
        this.host = settings.host;
        this.guard = new Guard(address(host).isLoopbackAddress(), settings, store.accessTokens());
        this.announcement =
                () -> store.archiveServers().announce(new ArchiveServers.Peer(url().resolve("/"), settings.token));
        this.changes = new Changes(store);
        this.server = listen(config -> configure(config, store, actions), settings.port);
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

    private Javalin listen(Consumer<JavalinConfig> setUp, int port) {
        try {
            return Javalin.create(setUp).start(host, port);
        } catch (JavalinBindException e) {
            if (port == 0) {
                throw new InputException("Cannot listen on " + host + ". Give an address of this machine.", e);
            }
            return listen(setUp, 0);
        }
    }

    private void configure(JavalinConfig config, Store store, Actions actions) {
        Lookup lookup = new Lookup(store);
        Templates templates = new Templates();
        config.startup.showJavalinBanner = false;
        config.startup.showOldJavalinVersionWarning = false;
        config.startup.startupWatcherEnabled = false;
        config.staticFiles.add(files -> {
            files.hostedPath = "/assets";
            files.directory = "/io/loligo/web/assets";
            files.location = Location.CLASSPATH;
        });
        config.routes.before(guard::admit);
        new Pages(store, lookup, templates).serve(config.routes);
        new Api(store, lookup).serve(config.routes);
        Buttons buttons = new Buttons(store, lookup, templates, actions);
        buttons.serve(config.routes);
        new LabPages(store, templates, buttons, actions).serve(config.routes);
        new ArchiveProxy(store, lookup).serve(config.routes);
        config.routes.sse("/changes", changes::subscribe);
        config.routes.exception(Refusal.class, templates::refusal);
        config.routes.exception(
                NotFoundResponse.class,
                (failure, request) -> templates.refusal(new Refusal(404, "There is no such page."), request));
        config.routes.exception(
                InputException.class,
                (failure, request) -> templates.refusal(new Refusal(400, Words.cause(failure)), request));
        config.routes.exception(
                UnavailableException.class,
                (failure, request) -> templates.refusal(new Refusal(503, Words.cause(failure)), request));
    }

    /** Returns the URL of the front page, including the token if reading needs one. */
    public URI url() {
        String shown = address(host).isAnyLocalAddress() ? Environment.hostName() : host;
        return URI.create("http://" + (shown.contains(":") ? "[" + shown + "]" : shown) + ":" + server.port() + "/"
                + guard.query());
    }

    /**
     * Records in the store that this server has this host's archive, so that the lab's other servers can proxy to it.
     */
    public void announce() {
        announcement.run();
    }

    /** Returns the time since the last visit or the last change to the store, whichever is later. */
    public Duration idleTime() {
        return Duration.between(Collections.max(List.of(guard.lastVisit(), changes.lastChange())), Instant.now());
    }

    @Override
    public void close() {
        changes.close();
        server.stop();
    }
}

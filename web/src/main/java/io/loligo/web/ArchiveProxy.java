package io.loligo.web;

import com.google.common.base.Suppliers;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.loligo.facets.Words;
import io.loligo.runner.store.ArchiveServers;
import io.loligo.runner.store.Jobs;
import io.loligo.runner.store.Store;
import java.io.IOException;
import java.io.InputStream;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/** Proxies a request for a job whose files are on another host to that host's page server. */
final class ArchiveProxy {
    private static final String PASSED_ON = "Loligo-Passed-On";
    private static final Duration TIMEOUT = Duration.ofSeconds(30);

    private final Store store;
    private final Lookup lookup;
    private final Supplier<HttpClient> client = Suppliers.memoize(() -> HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(Duration.ofSeconds(3))
            .build());

    ArchiveProxy(Store store, Lookup lookup) {
        this.store = store;
        this.lookup = lookup;
    }

    void serve(RoutesConfig routes) {
        for (String path : List.of(
                "/runs/{run}/jobs/{job}",
                "/runs/{run}/jobs/{job}/files/<path>",
                "/api/runs/{run}/jobs/{job}",
                "/api/runs/{run}/jobs/{job}/log")) {
            routes.before(path, this::passOn);
        }
    }

    /** Forwards the request. If the other host does not answer, this server shows what the store has. */
    private void passOn(Context request) throws InterruptedException {
        Jobs.Place place = store.jobs().place(lookup.job(request));
        Optional<ArchiveServers.Peer> peer = place.elsewhere().flatMap(store.archiveServers()::at);
        if (peer.isEmpty() || request.header(PASSED_ON) != null) {
            return;
        }
        Query query = Query.of(request);
        HttpRequest.Builder onward = HttpRequest.newBuilder(peer.get().url().resolve(request.path() + query))
                .timeout(TIMEOUT)
                .header("Authorization", "Bearer " + peer.get().token())
                .header(PASSED_ON, "yes");
        Optional.ofNullable(request.header("Loligo-Refresh"))
                .ifPresent(value -> onward.header("Loligo-Refresh", value));
        try {
            HttpResponse<InputStream> reply =
                    client.get().send(onward.build(), HttpResponse.BodyHandlers.ofInputStream());
            Stream.of("Content-Type", "Content-Disposition", "Content-Security-Policy")
                    .forEach(name -> reply.headers().firstValue(name).ifPresent(value -> request.header(name, value)));
            request.status(reply.statusCode()).result(reply.body()).skipRemainingHandlers();
        } catch (IOException e) {
            LoggerFactory.getLogger(ArchiveProxy.class).debug("{} does not answer: {}", peer.get(), Words.cause(e));
        }
    }
}

package io.loligo.it;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.loligo.provisioner.local.LocalCloud;
import io.loligo.provisioner.openstack.Cloud;
import io.loligo.provisioner.openstack.Inventory;
import io.loligo.provisioner.openstack.login.Credentials;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.util.Base64;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;

/** A local cloud of the user's own, behind a proxy that records all that passes and can fail some of it. */
final class TestCloud implements AutoCloseable {
    final LocalCloud local;
    final Queue<String> requests = new ConcurrentLinkedQueue<>();
    final Set<String> tokens = ConcurrentHashMap.newKeySet();
    final Queue<String> userData = new ConcurrentLinkedQueue<>();
    final AtomicInteger faults = new AtomicInteger();

    /** From a request's method and path. */
    volatile Function<String, Fault> fault = request -> Fault.NONE;

    private final HttpServer proxy =
            HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 1024);
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final HttpClient client =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final String url = "http://127.0.0.1:" + proxy.getAddress().getPort();

    enum Fault {
        NONE,
        REFUSE,
        THROTTLE,
        UNAVAILABLE,
        DROP_BEFORE,
        DROP_AFTER,
        TIME_OUT_AFTER
    }

    static {
        System.setProperty("sun.net.httpserver.nodelay", "true");
    }

    TestCloud(User user) throws IOException {
        this(user, LocalCloud.Settings.DEFAULT);
    }

    TestCloud(User user, LocalCloud.Settings settings) throws IOException {
        local = new LocalCloud(user.home.resolve("cloud"), 0, settings);
        proxy.createContext("/", this::handle);
        proxy.setExecutor(threads);
        proxy.start();
        user.write(
                "clouds.yaml",
                Files.readString(user.home.resolve("cloud/clouds.yaml"))
                        .replace(local.url().toString(), url)
                        .replaceFirst("local:", "test:"));
    }

    String password() throws InterruptedException {
        return ((Credentials.Password) local.account().credentials()).password().reveal();
    }

    private void handle(HttpExchange http) throws IOException {
        try (http) {
            String request = http.getRequestMethod() + " " + http.getRequestURI();
            byte[] body = http.getRequestBody().readAllBytes();
            requests.add(request);
            Fault chosen = fault.apply(request);
            faults.addAndGet(chosen == Fault.NONE ? 0 : 1);
            switch (chosen) {
                case REFUSE -> http.sendResponseHeaders(400, -1);
                case THROTTLE -> http.sendResponseHeaders(429, -1);
                case UNAVAILABLE -> http.sendResponseHeaders(503, -1);
                case DROP_BEFORE -> throw new IOException("dropped");
                default -> answer(http, passOn(http, body), chosen);
            }
        } catch (InterruptedException e) {
            throw new InterruptedIOException();
        }
    }

    private HttpResponse<String> passOn(HttpExchange http, byte[] body) throws IOException, InterruptedException {
        HttpRequest.Builder request = HttpRequest.newBuilder(
                        URI.create(local.url().toString() + http.getRequestURI()))
                .method(http.getRequestMethod(), HttpRequest.BodyPublishers.ofByteArray(body));
        http.getRequestHeaders()
                .forEach((name, values) -> values.stream()
                        .filter(any -> name.matches("X-.*|Content-type"))
                        .forEach(value -> request.header(name, value)));
        if (http.getRequestURI().getPath().endsWith("/servers")) {
            userData.add(new String(
                    Base64.getDecoder()
                            .decode(new ObjectMapper()
                                    .readTree(body)
                                    .at("/server/user_data")
                                    .asText()),
                    UTF_8));
        }
        return client.send(request.build(), HttpResponse.BodyHandlers.ofString());
    }

    private void answer(HttpExchange http, HttpResponse<String> reply, Fault chosen) throws IOException {
        reply.headers().firstValue("X-Subject-Token").ifPresent(tokens::add);
        if (chosen == Fault.DROP_AFTER) {
            throw new IOException("dropped");
        }
        reply.headers()
                .map()
                .forEach((name, values) -> values.stream()
                        .filter(any -> name.matches("(?i)X-.*|Content-type"))
                        .forEach(value -> http.getResponseHeaders().add(name, value)));
        byte[] body = reply.body().replace(local.url().toString(), url).getBytes(UTF_8);
        http.sendResponseHeaders(
                chosen == Fault.TIME_OUT_AFTER ? 504 : reply.statusCode(), body.length == 0 ? -1 : body.length);
        http.getResponseBody().write(body);
    }

    /** Returns how many servers have been asked for. */
    long boots() {
        return requests.stream()
                .filter(request -> request.matches("POST \\S+/servers"))
                .count();
    }

    Inventory inventory() throws InterruptedException {
        return new Cloud(local.account(), "loligo", Optional.empty()).inventory();
    }

    @Override
    public void close() throws IOException {
        proxy.stop(0);
        threads.shutdownNow();
        local.close();
    }
}

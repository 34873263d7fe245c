package io.loligo.provisioner.openstack.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.openstack.login.CloudAccount;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.provisioner.waiting.Deadline;
import java.net.HttpURLConnection;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.openstack4j.api.OSClient;
import org.openstack4j.api.identity.EndpointURLResolver;
import org.openstack4j.api.types.ServiceType;
import org.openstack4j.core.transport.Config;
import org.openstack4j.model.identity.URLResolverParams;
import org.openstack4j.openstack.OSFactory;
import org.openstack4j.openstack.identity.v3.domain.KeystoneToken;

/** A thread-safe login to a cloud, which renews its token as needed. */
public final class Session {
    /**
     * The session for {@link Connector} to use. openstack4j finds its client by thread, so the connector must do the
     * same.
     */
    private static final ThreadLocal<Session> CURRENT = new ThreadLocal<>();

    private static final Duration TIMEOUT = Duration.ofMinutes(3);
    /** The time reserved for deleting machines before a login that cannot be renewed expires. */
    private static final Duration TIME_TO_CLEAN_UP = Duration.ofMinutes(10);

    private static final double RENEW_AFTER = 0.75;

    private final CloudAccount account;
    private final Transport transport;
    private final Config config = Config.newConfig().withEndpointURLResolver(new Resolver());
    private final ReentrantLock renewing = new ReentrantLock();
    private final Keystone keystone;

    /** Maps each catalog URL that lacks an API version to the versioned URL. */
    private final Map<String, String> versionedUrls = new ConcurrentHashMap<>();

    private volatile Keystone.Login login;

    public Session(CloudAccount account) throws InterruptedException {
        this.account = account;
        this.transport = new Transport(account);
        this.keystone = new Keystone(account, transport, TIMEOUT);
        this.login = keystone.logIn();
        discoverVersion(ServiceType.COMPUTE, "/v2.1");
        discoverVersion(ServiceType.BLOCK_STORAGE, "/v3/" + projectId());
    }

    /** Adds the API version if the catalog gives only the service's root URL, which just lists the versions. */
    private void discoverVersion(ServiceType service, String path) throws InterruptedException {
        Optional<String> root = find(service).filter(url -> !url.matches(".*/v[0-9.]+(/.*)?"));
        try {
            if (root.isPresent()
                    && send(Call.get(URI.create(root.get() + "/"))).json().has("versions")) {
                versionedUrls.put(root.get(), root.get() + path);
            }
        } catch (UnavailableException e) {
            // Other failures are ignored here, because the first real request will report them.
            if (e instanceof ApiException answer && answer.status() == HttpURLConnection.HTTP_MULT_CHOICE) {
                versionedUrls.put(root.orElseThrow(), root.get() + path);
            }
        }
    }

    /** Returns warnings about this login, to show to the user. */
    public List<String> warnings() {
        Optional<String> expiry = login.life()
                .filter(any -> !account.credentials().isRenewable())
                .map(
                        life -> "The login of " + account.source() + " cannot be renewed, and its token expires in "
                                + Words.duration(life)
                                + ". After that Loligo cannot delete machines. For a longer run, use an application credential.");
        return Stream.concat(login.catalog().warning().stream(), expiry.stream())
                .toList();
    }

    /** Throws if the token will expire too soon to delete a machine that is created now. */
    public void requireTimeToCleanUp() {
        if (!account.credentials().isRenewable()
                && Instant.now().isAfter(login.after(RENEW_AFTER))
                && Instant.now().plus(TIME_TO_CLEAN_UP).isAfter(login.after(1))) {
            throw new UnavailableException(
                    "The token of " + account.source()
                            + " is about to expire and cannot be renewed, so no more machines are made. Use an application credential, and continue with --resume.");
        }
    }

    /** The user's name in the cloud, which is the same on every machine and for every kind of credential. */
    public String user() {
        return login.user();
    }

    public CloudAccount account() {
        return account;
    }

    String userId() {
        return login.userId();
    }

    public String projectId() {
        return login.projectId();
    }

    /** Returns an identifier that is unique to this project in this region. */
    public String identity() {
        return projectId() + " at " + endpoint(ServiceType.COMPUTE);
    }

    boolean offers(ServiceType service) {
        return find(service).isPresent();
    }

    String endpoint(ServiceType service) {
        return find(service)
                .orElseThrow(() ->
                        new UnavailableException("The cloud's catalog has no " + service.getType() + " service."));
    }

    private Optional<String> find(ServiceType service) {
        return Optional.ofNullable(login.catalog().urls().get(service))
                .map(url -> versionedUrls.getOrDefault(url, url));
    }

    /**
     * Calls openstack4j; every use of the library goes through here. Its objects must not escape from {@code request}.
     */
    <T> T ask(Function<OSClient.OSClientV3, T> request) throws InterruptedException {
        CURRENT.set(this);
        try {
            return request.apply(OSFactory.clientFromToken(new KeystoneToken(), config));
        } catch (Connector.Interrupted e) {
            throw new InterruptedException();
        } finally {
            CURRENT.remove();
        }
    }

    /** Like {@link #ask}, for a request whose result is not needed. The connector throws if the request fails. */
    void tell(Consumer<OSClient.OSClientV3> request) throws InterruptedException {
        ask(client -> {
            request.accept(client);
            return true;
        });
    }

    /** Like {@link #ask}, but returns empty if the cloud answers 404. */
    <T> Optional<T> lookUp(Function<OSClient.OSClientV3, T> request) throws InterruptedException {
        try {
            return Optional.ofNullable(ask(request));
        } catch (ApiException e) {
            if (e.status() == 404) {
                return Optional.empty();
            }
            throw e;
        }
    }

    <T> List<T> list(BiFunction<OSClient.OSClientV3, Map<String, String>, List<T>> page, Function<T, String> id)
            throws InterruptedException {
        return paged(query -> ask(client -> page.apply(client, query)), id);
    }

    /** Fetches a paged list as raw JSON, for lists from which openstack4j drops fields that Loligo needs. */
    List<JsonNode> listJson(ServiceType service, String path, String key, Map<String, String> filter)
            throws InterruptedException {
        return paged(
                page -> {
                    String query = Stream.concat(filter.entrySet().stream(), page.entrySet().stream())
                            .map(each -> each.getKey() + "=" + URLEncoder.encode(each.getValue(), UTF_8))
                            .collect(joining("&"));
                    JsonNode items = get(service, path + (query.isEmpty() ? "" : "?" + query))
                            .json()
                            .path(key);
                    if (!items.isArray()) {
                        throw new UnavailableException(
                                "The reply from " + url(service, path) + " is not what OpenStack sends.");
                    }
                    return items.valueStream().toList();
                },
                item -> item.path("id").asText());
    }

    /** Follows a paged list until a page brings nothing new. */
    private <T> List<T> paged(Concurrently.Work<Map<String, String>, List<T>> page, Function<T, String> id)
            throws InterruptedException {
        Map<String, T> all = new LinkedHashMap<>();
        Map<String, String> query = Map.of();
        Deadline deadline = Deadline.after(TIMEOUT);
        while (true) {
            Map<String, String> asked = query;
            int before = all.size();
            try {
                List<T> items = page.apply(asked);
                items.forEach(item -> all.put(id.apply(item), item));
                if (all.size() == before) {
                    return List.copyOf(all.values());
                }
                query = Map.of("marker", id.apply(items.get(items.size() - 1)));
            } catch (ApiException e) {
                if (asked.isEmpty() || (e.status() != 400 && e.status() != 404) || !deadline.pause()) {
                    throw e;
                }
                // The marker was deleted between two pages.
                all.clear();
                query = Map.of();
            }
        }
    }

    /** Sends a GET directly, for a request that openstack4j cannot make. */
    Reply get(ServiceType service, String path) throws InterruptedException {
        return send(call("GET", service, path, null));
    }

    /** Sends a GET, and returns an empty object if the cloud lacks the extension or forbids the user to use it. */
    JsonNode getIfAllowed(ServiceType service, String path) throws InterruptedException {
        return sendIfAllowed(call("GET", service, path, null));
    }

    JsonNode sendIfAllowed(Call call) throws InterruptedException {
        try {
            return send(call).json();
        } catch (ApiException e) {
            if (e.status() >= 500 && e.status() != 501) {
                throw e;
            }
            return Reply.JSON.createObjectNode();
        }
    }

    Call call(String method, ServiceType service, String path, @Nullable Object json) {
        return new Call(
                method,
                url(service, path),
                Map.of("Accept", "application/json", "Content-Type", "application/json"),
                json == null
                        ? HttpRequest.BodyPublishers.noBody()
                        : HttpRequest.BodyPublishers.ofString(
                                Reply.JSON.valueToTree(json).toString()),
                !method.equals("POST"));
    }

    /** Builds a request URL without repeating the API version, which only some catalogs include in the endpoint. */
    URI url(ServiceType service, String path) {
        return URI.create((path.startsWith("/v2") && service != ServiceType.OBJECT_STORAGE
                        ? endpoint(service).replaceAll("/v[12](\\.[0-9])?$", "")
                        : endpoint(service))
                + path);
    }

    static Session current() {
        return requireNonNull(CURRENT.get(), "openstack4j was called outside Session.ask");
    }

    Reply send(Call call) throws InterruptedException {
        Keystone.Login used = login;
        if (account.credentials().isRenewable() && Instant.now().isAfter(used.after(RENEW_AFTER))) {
            used = renew(used);
        }
        try {
            return transport.send(call.with("X-Auth-Token", used.token().reveal()), TIMEOUT);
        } catch (ApiException e) {
            if (e.status() != 401 || call.isStream()) {
                throw e;
            }
            return transport.send(call.with("X-Auth-Token", renew(used).token().reveal()), TIMEOUT);
        }
    }

    /** Whether the URL can be read without a token. */
    boolean isPublic(URI url) throws InterruptedException {
        try {
            transport.send(Call.get(url).with("Range", "bytes=0-0"), Duration.ZERO);
            return true;
        } catch (UnavailableException e) {
            return false;
        }
    }

    private Keystone.Login renew(Keystone.Login stale) throws InterruptedException {
        renewing.lockInterruptibly();
        try {
            if (login.equals(stale)) {
                login = keystone.logIn();
            }
            return login;
        } finally {
            renewing.unlock();
        }
    }

    /**
     * Replaces openstack4j's resolver, which takes the first cinder endpoint of any version, falls back to keystone,
     * and caches for ever.
     */
    private final class Resolver implements EndpointURLResolver {
        @Override
        public String findURLV2(URLResolverParams params) {
            return findURLV3(params);
        }

        @Override
        public String findURLV3(URLResolverParams params) {
            return endpoint(params.type);
        }
    }
}

package io.loligo.provisioner.openstack.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.openstack.login.CloudAccount;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.provisioner.waiting.Deadline;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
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

/** A login that stays valid, for any number of threads. */
public final class Session {
    /** openstack4j finds its client, and so our connector finds its session, by thread. */
    private static final ThreadLocal<Session> CURRENT = new ThreadLocal<>();

    private static final Duration PATIENCE = Duration.ofMinutes(3);
    private static final Map<ServiceType, List<String>> CATALOG_TYPES = Map.of(
            ServiceType.COMPUTE, List.of("compute"),
            ServiceType.BLOCK_STORAGE, List.of("volumev3", "block-storage", "volumev2", "volume"),
            ServiceType.IMAGE, List.of("image"),
            ServiceType.NETWORK, List.of("network"),
            ServiceType.OBJECT_STORAGE, List.of("object-store"));

    private final CloudAccount account;
    private final Transport transport;
    private final Config config = Config.newConfig().withEndpointURLResolver(new Resolver());
    private final ReentrantLock renewing = new ReentrantLock();
    private volatile Keystone.Login login;

    public Session(CloudAccount account) throws InterruptedException {
        this.account = account;
        this.transport = new Transport(account);
        this.login = Keystone.logIn(account, transport, PATIENCE);
    }

    /** The user's name in the cloud, which is the same on every machine and for every kind of credential. */
    public String user() {
        return login.user();
    }

    CloudAccount account() {
        return account;
    }

    String userId() {
        return login.userId();
    }

    public String projectId() {
        return login.projectId();
    }

    /** Tells this project in this region from any other. */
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
        return CATALOG_TYPES.getOrDefault(service, List.of()).stream()
                .map(login.endpoints()::get)
                .filter(Objects::nonNull)
                .findFirst();
    }

    /** Every use of openstack4j goes through here. Its objects must not leave {@code request}. */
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

    /** For a request whose answer says nothing: the connector has thrown if it was refused. */
    void tell(Consumer<OSClient.OSClientV3> request) throws InterruptedException {
        ask(client -> {
            request.accept(client);
            return true;
        });
    }

    /** Empty if the cloud answers 404. */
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

    /** For a list of which openstack4j drops fields that matter. */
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
        Deadline deadline = Deadline.after(PATIENCE);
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

    /** For a request that openstack4j cannot make. */
    Reply get(ServiceType service, String path) throws InterruptedException {
        return send(call("GET", service, path, null));
    }

    /** Empty if the cloud has no such extension, or keeps it from the user. */
    JsonNode getIfAllowed(ServiceType service, String path) throws InterruptedException {
        try {
            return get(service, path).json();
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

    /** Some catalogs put the version in the endpoint, and some do not. */
    URI url(ServiceType service, String path) {
        return URI.create(
                (path.startsWith("/v2") ? endpoint(service).replaceAll("/v[12](\\.[0-9])?$", "") : endpoint(service))
                        + path);
    }

    static Session current() {
        return requireNonNull(CURRENT.get(), "openstack4j was called outside Session.ask");
    }

    Reply send(Call call) throws InterruptedException {
        Keystone.Login used = login;
        if (Instant.now().isAfter(used.renewAt())) {
            used = renew(used);
        }
        try {
            return transport.send(call.with("X-Auth-Token", used.token().reveal()), PATIENCE);
        } catch (ApiException e) {
            if (e.status() != 401 || call.isStream()) {
                throw e;
            }
            return transport.send(call.with("X-Auth-Token", renew(used).token().reveal()), PATIENCE);
        }
    }

    private Keystone.Login renew(Keystone.Login stale) throws InterruptedException {
        renewing.lockInterruptibly();
        try {
            if (login.equals(stale)) {
                login = Keystone.logIn(account, transport, PATIENCE);
            }
            return login;
        } finally {
            renewing.unlock();
        }
    }

    /** The library's own takes the first cinder of any version, falls back on keystone, and caches for ever. */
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

package io.loligo.provisioner.openstack.api;

import com.fasterxml.jackson.databind.JsonNode;
import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.openstack.login.CloudAccount;
import io.loligo.provisioner.openstack.login.Secret;
import java.net.URI;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** Logs in. openstack4j cannot: it knows no application credentials, and renews a token for one thread only. */
final class Keystone {
    private Keystone() {}

    /** The endpoints are by service type, for the account's region and interface. */
    record Login(
            Secret token,
            Instant renewAt,
            String user,
            String userId,
            String projectId,
            Map<String, String> endpoints) {}

    static Login logIn(CloudAccount account, Transport transport, Duration patience) throws InterruptedException {
        Map<String, Object> auth = new HashMap<>();
        auth.put("identity", identity(account.credentials()));
        account.project().ifPresent(project -> auth.put("scope", Map.of("project", scoped(project))));
        Call call = new Call(
                "POST",
                URI.create(account.authUrl() + "/auth/tokens"),
                Map.of("Content-Type", "application/json"),
                HttpRequest.BodyPublishers.ofString(
                        Reply.JSON.valueToTree(Map.of("auth", auth)).toString()),
                true);
        try {
            return read(transport.send(call, patience), account);
        } catch (UnavailableException e) {
            if (e instanceof ApiException refusal && refusal.status() == 401) {
                throw new UnavailableException(
                        "The cloud at " + account.authUrl() + " refused the login. Check the "
                                + checklist(account.credentials()) + " in " + account.source() + ".",
                        e);
            }
            throw new UnavailableException(
                    "Cannot log in. " + e.getMessage() + " Check the auth URL in " + account.source()
                            + ", and that this machine can reach it.",
                    e);
        }
    }

    private static String checklist(CloudAccount.Credentials credentials) {
        if (credentials instanceof CloudAccount.Password) {
            return "user name, password, project and domains";
        }
        return credentials instanceof CloudAccount.Token
                ? "token, which may have expired,"
                : "application credential, which may have expired,";
    }

    private static Map<String, Object> identity(CloudAccount.Credentials credentials) {
        String method = "token";
        Map<String, Object> proof = new HashMap<>();
        if (credentials instanceof CloudAccount.Password password) {
            method = "password";
            Map<String, Object> user = new HashMap<>(scoped(password.user()));
            user.put("password", password.password().reveal());
            proof.put("user", user);
        } else if (credentials instanceof CloudAccount.ApplicationCredential application) {
            method = "application_credential";
            proof.put("secret", application.secret().reveal());
            application
                    .id()
                    .ifPresentOrElse(
                            id -> proof.put("id", id),
                            () -> proof.putAll(Map.of(
                                    "name", application.name().orElseThrow(), "user", scoped(application.user()))));
        } else {
            proof.put("id", ((CloudAccount.Token) credentials).token().reveal());
        }
        return Map.of("methods", List.of(method), method, proof);
    }

    private static Map<String, Object> scoped(CloudAccount.Scoped thing) {
        if (thing.id().isPresent()) {
            return Map.of("id", thing.id().get());
        }
        Map<String, String> domain = thing.domainName()
                .map(name -> Map.of("name", name))
                .orElse(Map.of("id", thing.domainId().orElse("default")));
        return Map.of("name", thing.name().orElse(""), "domain", domain);
    }

    private static Login read(Reply reply, CloudAccount account) {
        JsonNode token = reply.json().path("token");
        String id = reply.header("X-Subject-Token");
        if (id == null) {
            throw new UnavailableException("The reply holds no token.");
        }
        if (!token.has("project")) {
            throw new InputException("No project is named in " + account.source() + ". Add the project's name or id.");
        }
        String domain = token.at("/user/domain/name").asText("Default");
        String user = token.at("/user/name").asText() + (domain.equalsIgnoreCase("Default") ? "" : "@" + domain);
        return new Login(
                new Secret(id),
                renewAt(token),
                user,
                token.at("/user/id").asText(),
                token.at("/project/id").asText(),
                endpoints(token.path("catalog"), account));
    }

    /** By the token's lifetime rather than its end, so that the two clocks need not agree. */
    private static Instant renewAt(JsonNode token) {
        try {
            Duration life = Duration.between(
                    Instant.parse(token.path("issued_at").asText()),
                    Instant.parse(token.path("expires_at").asText()));
            return Instant.now().plus(life.multipliedBy(3).dividedBy(4));
        } catch (DateTimeParseException e) {
            return Instant.MAX;
        }
    }

    private static Map<String, String> endpoints(JsonNode catalog, CloudAccount account) {
        Map<String, Map<String, String>> byRegion = new TreeMap<>();
        for (JsonNode service : catalog) {
            for (JsonNode endpoint : service.path("endpoints")) {
                if (endpoint.path("interface").asText().equals(account.facing())) {
                    byRegion.computeIfAbsent(
                                    endpoint.path("region_id")
                                            .asText(endpoint.path("region").asText("")),
                                    region -> new HashMap<>())
                            .putIfAbsent(
                                    service.path("type").asText(),
                                    endpoint.path("url").asText().replaceAll("/+$", ""));
                }
            }
        }
        byRegion.values().removeIf(services -> !services.containsKey("compute"));
        if (byRegion.isEmpty()) {
            throw new InputException("The cloud has no compute service with the interface '" + account.facing()
                    + "'. Check the interface in " + account.source() + ".");
        }
        if (account.region().isEmpty() && byRegion.size() > 1) {
            throw new InputException("The cloud has several regions: " + Words.choices(byRegion.keySet())
                    + ". Name one in " + account.source() + ".");
        }
        String region =
                account.region().orElseGet(() -> byRegion.keySet().iterator().next());
        return Optional.ofNullable(byRegion.get(region))
                .orElseThrow(() -> new InputException("The region '" + region + "' of " + account.source()
                        + " does not exist. " + Words.suggest(region, byRegion.keySet())));
    }
}

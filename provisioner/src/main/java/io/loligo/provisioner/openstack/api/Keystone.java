package io.loligo.provisioner.openstack.api;

import com.fasterxml.jackson.databind.JsonNode;
import io.loligo.facets.InputException;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.openstack.login.CloudAccount;
import io.loligo.provisioner.openstack.login.Credentials;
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

/**
 * Logs in to keystone. openstack4j is not used for this, because it lacks application credentials and renews a token
 * for one thread only.
 */
record Keystone(CloudAccount account, Transport transport, Duration retryTimeout) {
    /**
     * A token and what it grants. Expiry is computed from the token's lifetime on the local clock, so clock skew does
     * not matter.
     */
    record Login(
            Secret token,
            Instant startedAt,
            Optional<Duration> life,
            String user,
            String userId,
            String projectId,
            ServiceCatalog catalog) {
        /** Returns the time at which this fraction of the token's lifetime will have passed. */
        Instant after(double part) {
            return life.map(whole -> startedAt.plusMillis((long) (whole.toMillis() * part)))
                    .orElse(Instant.MAX);
        }
    }

    Login logIn() throws InterruptedException {
        try {
            Map<String, Object> auth = new HashMap<>();
            auth.put("identity", identity(account.credentials()));
            account.project().ifPresent(project -> auth.put("scope", Map.of("project", scoped(project))));
            account.trust().ifPresent(trust -> auth.put("scope", Map.of("OS-TRUST:trust", Map.of("id", trust))));
            return read(transport.send(
                    new Call(
                            "POST",
                            URI.create(account.authUrl() + "/auth/tokens"),
                            Map.of("Content-Type", "application/json"),
                            HttpRequest.BodyPublishers.ofString(
                                    Reply.JSON.valueToTree(Map.of("auth", auth)).toString()),
                            true),
                    retryTimeout));
        } catch (UnavailableException e) {
            throw explained(e);
        }
    }

    private UnavailableException explained(UnavailableException failure) {
        // Keystone answers 404 for a token that has expired.
        boolean isRefusal = failure instanceof ApiException refusal
                && (refusal.status() == 401
                        || (refusal.status() == 404 && account.credentials() instanceof Credentials.Token));
        return new UnavailableException(
                isRefusal
                        ? "The cloud at " + account.authUrl() + " refused the login. Check the "
                                + account.credentials().checklist() + " in " + account.source() + "."
                        : "Cannot log in. " + failure.getMessage() + " Check the auth URL in " + account.source()
                                + ", and that this machine can reach it.",
                failure);
    }

    private Map<String, Object> identity(Credentials credentials) throws InterruptedException {
        Map<String, Object> proofs = new TreeMap<>();
        if (credentials instanceof Credentials.Password login) {
            proofs.put("password", userWith(login.user(), "password", login.password()));
        } else if (credentials instanceof Credentials.Passcode login) {
            proofs.put("totp", userWith(login.user(), "passcode", login.passcode()));
            login.password()
                    .ifPresent(password -> proofs.put("password", userWith(login.user(), "password", password)));
        } else if (credentials instanceof Credentials.ApplicationCredential application) {
            Map<String, Object> proof =
                    new HashMap<>(Map.of("secret", application.secret().reveal()));
            application
                    .id()
                    .ifPresentOrElse(
                            id -> proof.put("id", id),
                            () -> proof.putAll(Map.of(
                                    "name", application.name().orElseThrow(), "user", scoped(application.user()))));
            proofs.put("application_credential", proof);
        } else {
            proofs.put("token", Map.of("id", token(credentials).reveal()));
        }
        proofs.put("methods", List.copyOf(proofs.keySet()));
        return proofs;
    }

    private Secret token(Credentials credentials) throws InterruptedException {
        OpenIdConnect openId = new OpenIdConnect(account, transport, retryTimeout);
        if (credentials instanceof Credentials.OpenIdGrant grant) {
            return openId.keystoneToken(grant.federation(), openId.accessToken(grant));
        }
        return credentials instanceof Credentials.AccessToken access
                ? openId.keystoneToken(access.federation(), access.token())
                : ((Credentials.Token) credentials).token();
    }

    private static Map<String, Object> userWith(CloudAccount.Scoped user, String key, Secret secret) {
        Map<String, Object> fields = new HashMap<>(scoped(user));
        fields.put(key, secret.reveal());
        return Map.of("user", fields);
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

    static Secret tokenIn(Reply reply) {
        return Optional.ofNullable(reply.header("X-Subject-Token"))
                .map(Secret::new)
                .orElseThrow(() -> new UnavailableException("The reply holds no token."));
    }

    private Login read(Reply reply) {
        JsonNode token = reply.json().path("token");
        Secret id = tokenIn(reply);
        if (!token.has("project")) {
            throw new InputException("No project is named in " + account.source() + ". Add the project's name or id.");
        }
        String domain = token.at("/user/domain/name").asText("Default");
        String project = token.at("/project/id").asText();
        return new Login(
                id,
                Instant.now(),
                life(token),
                token.at("/user/name").asText() + (domain.equalsIgnoreCase("Default") ? "" : "@" + domain),
                token.at("/user/id").asText(),
                project,
                ServiceCatalog.of(token.path("catalog"), account, project));
    }

    private static Optional<Duration> life(JsonNode token) {
        try {
            return Optional.of(Duration.between(
                    Instant.parse(token.path("issued_at").asText()),
                    Instant.parse(token.path("expires_at").asText())));
        } catch (DateTimeParseException e) {
            return Optional.empty();
        }
    }
}

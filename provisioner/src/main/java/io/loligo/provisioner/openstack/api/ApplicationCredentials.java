package io.loligo.provisioner.openstack.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.yaml.Fields;
import io.loligo.facets.yaml.YamlWriter;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.openstack.login.CloudAccount;
import io.loligo.provisioner.openstack.login.Secret;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Keystone's application credentials. Each is limited to the user's current project, and cannot create further
 * credentials.
 */
public record ApplicationCredentials(Session session) {
    public record Credential(String id, String name, Labels labels) {
        public Optional<Marks> marks() {
            return Marks.of(labels);
        }
    }

    /** Lists the user's credentials. The list is empty on a cloud that does not support them. */
    public List<Credential> list() throws InterruptedException {
        try {
            return send("GET", "", HttpRequest.BodyPublishers.noBody())
                    .json()
                    .path("application_credentials")
                    .valueStream()
                    .map(each -> new Credential(
                            each.path("id").asText(),
                            each.path("name").asText(),
                            Labels.fromDescription(each.path("description").asText())))
                    .toList();
        } catch (ApiException e) {
            if (e.status() >= 500 && e.status() != 501) {
                throw e;
            }
            return List.of();
        }
    }

    /**
     * Creates a credential. Returns a clouds.yaml with a single cloud called "own" and the TLS files that it names,
     * keyed by their paths from a home directory.
     */
    public Map<String, Secret> create(String name, Labels labels, Instant expiry) throws InterruptedException {
        Map<String, Object> wanted = Map.of(
                "name",
                name,
                "description",
                labels.with(Labels.EXPIRES, expiry).asDescription(),
                "expires_at",
                expiry.truncatedTo(ChronoUnit.SECONDS).toString());
        JsonNode made;
        try {
            made = send(
                            "POST",
                            "",
                            HttpRequest.BodyPublishers.ofString(Fields.json(Map.of("application_credential", wanted))))
                    .json()
                    .path("application_credential");
        } catch (ApiException e) {
            throw new UnavailableException(
                    "The cloud made no application credential: " + e.reason()
                            + " Log in with a password or a token, since one such credential cannot make another.",
                    e);
        }
        return files(made);
    }

    private Map<String, Secret> files(JsonNode credential) {
        CloudAccount account = session.account();
        Map<String, Object> cloud = Fields.given(
                "auth_type", "v3applicationcredential",
                "interface", String.join(",", account.endpoints().interfaces()),
                "region_name", account.region(),
                "verify", account.http().verify(),
                "auth",
                        Map.of(
                                "auth_url", account.authUrl(),
                                "application_credential_id",
                                        credential.path("id").asText(),
                                "application_credential_secret",
                                        credential.path("secret").asText()));
        account.endpoints()
                .byService()
                .forEach((prefix, service) -> cloud.putAll(Fields.given(
                        prefix + "_endpoint_override", service.url(),
                        prefix + "_region_name", service.region(),
                        prefix + "_interface", service.interfaces().stream().findFirst(),
                        prefix + "_service_type", service.type(),
                        prefix + "_service_name", service.name())));
        Map<String, Secret> files = new LinkedHashMap<>();
        Map.of(
                        "cacert",
                        account.http().ca(),
                        "cert",
                        account.http().certificate(),
                        "key",
                        account.http().key())
                .forEach((key, file) -> file.ifPresent(local -> {
                    String copy = ".config/openstack/" + key + ".pem";
                    cloud.put(key, "~/" + copy);
                    files.put(copy, read(local));
                }));
        files.put(
                ".config/openstack/clouds.yaml", new Secret(YamlWriter.write(Map.of("clouds", Map.of("own", cloud)))));
        return files;
    }

    private static Secret read(Path file) {
        try {
            return new Secret(Tls.pem(file));
        } catch (IOException e) {
            throw new InputException("Cannot read " + file + ": " + Words.cause(e) + ".", e);
        }
    }

    /**
     * Deletes a credential. Returns false if this login is not allowed to, as when it is itself a restricted
     * application credential.
     */
    public boolean delete(Credential credential) throws InterruptedException {
        try {
            send("DELETE", "/" + credential.id, HttpRequest.BodyPublishers.noBody());
            return true;
        } catch (ApiException e) {
            if (e.status() != 404 && e.status() != 403) {
                throw e;
            }
            return e.status() == 404;
        }
    }

    @CanIgnoreReturnValue
    private Reply send(String method, String path, HttpRequest.BodyPublisher body) throws InterruptedException {
        return session.send(new Call(
                method,
                URI.create(
                        session.account().authUrl() + "/users/" + session.userId() + "/application_credentials" + path),
                Map.of("Content-Type", "application/json"),
                body,
                !method.equals("POST")));
    }
}

package io.loligo.provisioner.openstack.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.loligo.facets.yaml.Fields;
import io.loligo.facets.yaml.YamlWriter;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.openstack.login.CloudAccount;
import io.loligo.provisioner.openstack.login.Secret;
import java.net.URI;
import java.net.http.HttpRequest;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Keystone's credentials for programs. Each is for the user's present project, and cannot make further ones. */
public record ApplicationCredentials(Session session) {
    public record Credential(String id, String name, Labels labels) {
        public Optional<Marks> marks() {
            return Marks.of(labels);
        }
    }

    /** None on a cloud that has no such thing. */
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

    /** Returns a clouds.yaml with the one cloud "own", whose CA, if the user's has one, is in {@code caFile}. */
    public Secret create(String name, Labels labels, Instant expiry, String caFile) throws InterruptedException {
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
        CloudAccount account = session.account();
        Map<String, Object> cloud = Fields.of(
                "auth_type",
                "v3applicationcredential",
                "interface",
                account.facing(),
                "region_name",
                account.region(),
                "cacert",
                account.caFile().map(any -> caFile),
                "auth",
                Map.of(
                        "auth_url",
                        account.authUrl(),
                        "application_credential_id",
                        made.path("id").asText(),
                        "application_credential_secret",
                        made.path("secret").asText()));
        return new Secret(YamlWriter.write(Map.of("clouds", Map.of("own", cloud))));
    }

    public Optional<Path> caFile() {
        return session.account().caFile();
    }

    public void delete(Credential credential) throws InterruptedException {
        try {
            send("DELETE", "/" + credential.id, HttpRequest.BodyPublishers.noBody());
        } catch (ApiException e) {
            if (e.status() != 404) {
                throw e;
            }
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

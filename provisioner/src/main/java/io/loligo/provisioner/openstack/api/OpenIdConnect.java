package io.loligo.provisioner.openstack.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.openstack.login.CloudAccount;
import io.loligo.provisioner.openstack.login.Credentials;
import io.loligo.provisioner.openstack.login.Secret;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** Single sign-on: the identity provider gives an access token, and keystone exchanges that for an unscoped token. */
record OpenIdConnect(CloudAccount account, Transport transport, Duration retryTimeout) {
    Secret accessToken(Credentials.OpenIdGrant grant) throws InterruptedException {
        Map<String, Secret> form = new TreeMap<>(grant.form());
        Map<String, String> headers = new HashMap<>(Map.of("Content-Type", "application/x-www-form-urlencoded"));
        grant.clientSecret()
                .ifPresentOrElse(
                        secret -> headers.put(
                                "Authorization",
                                "Basic "
                                        + Base64.getEncoder()
                                                .encodeToString(
                                                        (grant.clientId() + ":" + secret.reveal()).getBytes(UTF_8))),
                        () -> form.put("client_id", new Secret(grant.clientId())));
        String body = form.entrySet().stream()
                .map(field -> field.getKey() + "="
                        + URLEncoder.encode(field.getValue().reveal(), UTF_8))
                .collect(joining("&"));
        try {
            Call request =
                    new Call("POST", tokenEndpoint(grant), headers, HttpRequest.BodyPublishers.ofString(body), true);
            return new Secret(field(transport.send(request, retryTimeout), grant.tokenField()));
        } catch (ApiException e) {
            throw new UnavailableException(
                    "The identity provider at " + grant.endpoint().getHost() + " refused the login: " + e.reason()
                            + ". Check the client, the user name and the password.",
                    e);
        }
    }

    Secret keystoneToken(Credentials.Federation federation, Secret accessToken) throws InterruptedException {
        URI url = URI.create(
                account.authUrl() + "/OS-FEDERATION/identity_providers/" + Swift.escape(federation.identityProvider())
                        + "/protocols/" + Swift.escape(federation.protocol()) + "/auth");
        return Keystone.tokenIn(transport.send(
                new Call(
                        "POST",
                        url,
                        Map.of("Authorization", "Bearer " + accessToken.reveal().strip()),
                        HttpRequest.BodyPublishers.noBody(),
                        true),
                retryTimeout));
    }

    private URI tokenEndpoint(Credentials.OpenIdGrant grant) throws InterruptedException {
        return grant.isDiscovery()
                ? URI.create(field(transport.send(Call.get(grant.endpoint()), retryTimeout), "token_endpoint"))
                : grant.endpoint();
    }

    private static String field(Reply reply, String name) {
        return Optional.ofNullable(reply.json().path(name).textValue())
                .orElseThrow(() -> new UnavailableException("The identity provider's reply has no '" + name + "'."));
    }
}

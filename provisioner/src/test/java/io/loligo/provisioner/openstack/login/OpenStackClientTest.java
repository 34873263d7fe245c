package io.loligo.provisioner.openstack.login;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.base.Splitter;
import io.loligo.facets.Environment;
import io.loligo.facets.yaml.Fields;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Loligo's reading of many set-ups, against what {@code openstack configuration show} makes of the same. */
class OpenStackClientTest {
    private static final String AUTH =
            "auth: {auth_url: 'http://127.0.0.1:1/v3', username: ann, password: x, project_name: p";
    private static final String PROFILES = """
            public-clouds:
              site: {auth: {auth_url: 'http://{region_name}.invalid/v3', user_domain_name: corp}, regions: [east, west], interface: internal}
            """;

    /** The client takes seconds to load, so it is loaded once and forked for each set-up. */
    private static final String CLIENT = """
            import json, os, sys
            from openstackclient import shell
            for variables in json.load(open('set-ups.json')):
                if os.fork() == 0:
                    os.environ.update(variables)
                    sys.stdout = open(variables['OS_CLIENT_CONFIG_FILE'] + '.shown', 'w')
                    status = shell.main(['configuration', 'show', '--unmask', '-f', 'json'])
                    sys.stdout.flush()
                    os._exit(status)
                assert os.wait()[1] == 0, variables
            """;

    private record SetUp(String entry, String variables, String secure) {
        SetUp(String entry, String variables) {
            this(entry, variables, "{}");
        }
    }

    private static final List<SetUp> SET_UPS = List.of(
            new SetUp(AUTH + "}, regions: [north, south]", ""),
            new SetUp(AUTH + "}, regions: [north, south]", "OS_REGION_NAME=south OS_INTERFACE=internal OS_CACERT=/ca"),
            new SetUp(
                    AUTH + "}, region_name: 'north,south', endpoint_type: admin, cacert: /own, cert: /cert, key: /key",
                    "OS_REGION_NAME=south OS_CACERT=/ca"),
            new SetUp(AUTH + "}, regions: [{name: north, values: {auth: {project_name: q}, interface: internal}}]", ""),
            new SetUp(
                    AUTH + ", domain_name: corp}, verify: false",
                    "OS_PASSWORD=other OS_USERNAME=bob OS_PROJECT_NAME=q"),
            new SetUp(AUTH + ", user-domain-id: u, project-domain-name: d}, insecure: true", ""),
            new SetUp(
                    "auth: {auth_url: 'http://127.0.0.1:1/v3', tenant_name: t}, username: top",
                    "OS_PASSWORD=typed OS_USER_DOMAIN_NAME=corp"),
            new SetUp(
                    "auth: {auth_url: 'http://127.0.0.1:1/v3', username: ann, project_id: '1'}",
                    "",
                    "{auth: {password: hidden}, region_name: far}"),
            new SetUp("profile: site, auth: {username: ann, password: x, project_name: p}", "OS_REGION_NAME=west"),
            new SetUp("profile: ovh, auth: {username: ann, password: x, project_name: p}", ""),
            new SetUp(
                    "auth_type: v3applicationcredential, auth: {auth_url: 'http://127.0.0.1:1/v3', application_credential_id: i}",
                    "OS_APPLICATION_CREDENTIAL_SECRET=s"),
            new SetUp(
                    "",
                    "OS_AUTH_URL=http://127.0.0.1:1/v3 OS_USERNAME=ann OS_PASSWORD=x OS_TENANT_NAME=t OS_REGION_NAME=r OS_INTERFACE=internal OS_ENDPOINT_TYPE=publicURL OS_CERT=/cert"));

    @TempDir
    Path home;

    @Test
    void eachSetUpMeansTheSame() throws Exception {
        assumeTrue(
                Files.isDirectory(Path.of("/usr/lib/python3/dist-packages/openstackclient")),
                "the openstack client is not installed");
        Files.writeString(
                Files.createDirectories(home.resolve(".config/openstack")).resolve("clouds-public.yaml"), PROFILES);
        List<Map<String, String>> environments = new ArrayList<>();
        for (SetUp setUp : SET_UPS) {
            environments.add(write(setUp, environments.size()));
        }
        Files.writeString(home.resolve("set-ups.json"), Fields.json(environments));
        ProcessBuilder client = new ProcessBuilder("/usr/bin/python3", "-c", CLIENT)
                .directory(home.toFile())
                .redirectErrorStream(true);
        client.environment().clear();
        client.environment().put("HOME", home.toString());
        Process process = client.start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(output).isZero();

        SoftAssertions all = new SoftAssertions();
        for (Map<String, String> variables : environments) {
            JsonNode theirs = new ObjectMapper()
                    .readTree(Path.of(variables.get("OS_CLIENT_CONFIG_FILE") + ".shown")
                            .toFile());
            all.assertThat(meaning(new CloudAccounts(new Environment(variables), warning -> {})
                            .find(Optional.empty())
                            .orElseThrow()))
                    .as("%s", SET_UPS.get(environments.indexOf(variables)))
                    .isEqualTo(meaning(theirs));
        }
        all.assertAll();
    }

    private Map<String, String> write(SetUp setUp, int number) throws IOException {
        Map<String, String> variables = new HashMap<>(
                Splitter.on(' ').omitEmptyStrings().withKeyValueSeparator('=').split(setUp.variables));
        variables.put("HOME", home.toString());
        variables.put(
                "OS_CLIENT_CONFIG_FILE",
                Files.writeString(home.resolve(number + ".yaml"), "clouds: {one: {" + setUp.entry + "}}")
                        .toString());
        variables.put(
                "OS_CLIENT_SECURE_FILE",
                Files.writeString(home.resolve(number + ".secure"), "clouds: {one: " + setUp.secure + "}")
                        .toString());
        if (!setUp.entry.isEmpty()) {
            variables.put("OS_CLOUD", "one");
        }
        return variables;
    }

    private static Map<String, Object> meaning(CloudAccount account) {
        Map<String, Object> keys = Fields.given(
                "auth.auth_url", account.authUrl().getAuthority(),
                "auth.project_name", account.project().flatMap(CloudAccount.Scoped::name),
                "auth.project_id", account.project().flatMap(CloudAccount.Scoped::id),
                "auth.project_domain_name", account.project().flatMap(CloudAccount.Scoped::domainName),
                "region_name", account.region(),
                "interface", account.endpoints().interfaces().get(0),
                "verify", Boolean.toString(account.http().verify()),
                "cacert", account.http().ca().map(Path::toString),
                "cert", account.http().certificate().map(Path::toString),
                "key", account.http().key().map(Path::toString));
        if (account.credentials() instanceof Credentials.Password login) {
            keys.putAll(Fields.given(
                    "auth.username",
                    login.user().name(),
                    "auth.password",
                    login.password().reveal(),
                    "auth.user_domain_name",
                    login.user().domainName()));
        } else if (account.credentials() instanceof Credentials.ApplicationCredential login) {
            keys.putAll(Fields.given(
                    "auth.application_credential_id",
                    login.id(),
                    "auth.application_credential_secret",
                    login.secret().reveal()));
        }
        return new TreeMap<>(keys);
    }

    private static Map<String, Object> meaning(JsonNode shown) {
        Map<String, Object> keys = new TreeMap<>();
        shown.properties().stream()
                .filter(field ->
                        field.getKey().matches("auth\\.(?!.*domain_id).*|region_name|interface|cacert|cert|key")
                                && !field.getValue().asText("").isEmpty())
                .forEach(field -> keys.put(field.getKey(), field.getValue().asText()));
        // When it logs in, the client takes from outside 'auth' whatever is missing in there.
        Stream.of("auth_url", "username", "password", "user_domain_name", "application_credential_secret")
                .filter(shown::hasNonNull)
                .forEach(key -> keys.putIfAbsent("auth." + key, shown.get(key).asText()));
        keys.compute("auth.auth_url", (key, url) -> URI.create(url.toString()).getAuthority());
        keys.put(
                "verify",
                Boolean.toString(shown.path("verify").asBoolean(true)
                        && !shown.path("insecure").asBoolean()));
        return keys;
    }
}

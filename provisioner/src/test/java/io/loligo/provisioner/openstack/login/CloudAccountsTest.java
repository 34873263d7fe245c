package io.loligo.provisioner.openstack.login;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loligo.facets.Environment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CloudAccountsTest {
    private static final String TWO_CLOUDS = """
        clouds:
          one:
            auth: {auth_url: 'http://127.0.0.1:1/v3/', username: ann, password: 0123, project_name: p}
            region_name: north
          two:
            auth_type: v3applicationcredential
            auth:
              auth_url: http://127.0.0.1:2
              application_credential_id: id
              application_credential_secret: hush
              project_name: p
        """;

    @TempDir
    Path home;

    private final List<String> warnings = new ArrayList<>();

    private Optional<CloudAccount> find(String cloud, Map<String, String> variables) throws Exception {
        return find(TWO_CLOUDS, cloud, variables);
    }

    private CloudAccount entry(String keys) throws Exception {
        return find(
                        "clouds: {one: {auth: {auth_url: 'http://127.0.0.1:1', username: ann, password: x}, " + keys
                                + "}}",
                        "one",
                        Map.of())
                .orElseThrow();
    }

    private Optional<CloudAccount> find(String text, String cloud, Map<String, String> variables) throws Exception {
        Map<String, String> all = new HashMap<>(variables);
        all.put(
                "OS_CLIENT_CONFIG_FILE",
                Files.writeString(home.resolve("clouds.yaml"), text).toString());
        all.put("HOME", home.toString());
        return new CloudAccounts(new Environment(all), warnings::add).find(Optional.ofNullable(cloud));
    }

    @Test
    void aNamedCloudKeepsItsOwnLoginAndRegionAndItsPasswordAsSpelled() throws Exception {
        CloudAccount account = find("one", Map.of("OS_PASSWORD", "other", "OS_REGION_NAME", "south"))
                .orElseThrow();
        assertThat(account.authUrl()).hasToString("http://127.0.0.1:1/v3");
        assertThat(account.region()).contains("north");
        assertThat(warnings).singleElement().asString().contains("OS_REGION_NAME is ignored");
        assertThat(((Credentials.Password) account.credentials()).password().reveal())
                .isEqualTo("0123");
    }

    @Test
    void anApplicationCredentialAsksForNoScopeAndIsNeverPrinted() throws Exception {
        CloudAccount account = find(null, Map.of("OS_CLOUD", "two")).orElseThrow();
        assertThat(account.project()).isEmpty();
        assertThat(account.toString()).contains("ApplicationCredential").doesNotContain("hush");
    }

    @Test
    void whatIsMissingOrUnclearIsNamed() {
        assertThatThrownBy(() -> find(null, Map.of("OS_AUTH_URL", "http://127.0.0.1:1", "OS_USERNAME", "ann")))
                .hasMessageContaining("OS_PASSWORD is not set");
        assertThatThrownBy(() -> find(null, Map.of())).hasMessageContaining("several clouds: one, two");
        assertThatThrownBy(() -> find("tow", Map.of())).hasMessageContaining("Did you mean 'two'?");
    }

    @Test
    void theVariablesOfAnotherCloudAreLeftOut() throws Exception {
        CloudAccount account = find("two", Map.of("OS_AUTH_URL", "http://127.0.0.1:9/v3", "OS_REGION_NAME", "south"))
                .orElseThrow();

        assertThat(account.region()).isEmpty();
        assertThat(warnings).singleElement().asString().contains("OS_AUTH_URL is not that of the cloud 'two'");
    }

    @Test
    void aRegionFromAVariableBecomesPartOfTheNameSoThatATeardownFindsIt() throws Exception {
        assertThat(find("two", Map.of("OS_REGION_NAME", "south")).orElseThrow().name())
                .contains("two:south");
        assertThat(find("two:south", Map.of()).orElseThrow().region()).contains("south");
    }

    @Test
    void noKeyIsDroppedInSilence() throws Exception {
        entry(
                "regoin_name: a, colour: red, verify: false, profile: absent, compute_api_version: 2.60, image_format: raw");

        assertThat(warnings)
                .satisfiesExactly(
                        warning -> assertThat(warning).contains("'regoin_name'", "Did you mean 'region_name'?"),
                        warning -> assertThat(warning).contains("'colour' has no effect"),
                        warning -> assertThat(warning).contains("profile 'absent'"),
                        warning -> assertThat(warning).contains("certificate is not checked"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"v3samlpassword", "v3adfspassword", "v3kerberos", "admin_token", "v3oidcauthcode"})
    void aLoginElsewhereIsNotSentToKeystoneAsAPassword(String type) {
        assertThatThrownBy(() -> entry("auth_type: " + type)).hasMessageContainingAll(type, "application credential");
    }

    @Test
    void theDefaultDomainAndTheNetworksAreRead() throws Exception {
        CloudAccount account = entry(
                "default_domain_name: corp, project_name: p, networks: [{name: in, default_interface: true}, {name: out, nat_source: true}]");

        assertThat(account.project().orElseThrow().domainName()).contains("corp");
        assertThat(account.networks())
                .isEqualTo(new CloudAccount.Networks(Optional.of("in"), Optional.of("out"), List.of(), true));
    }

    @Test
    void aMissingPasswordIsAskedFor() throws Exception {
        CloudAccounts.Dialog user = new CloudAccounts.Dialog() {
            @Override
            public void warn(String text) {}

            @Override
            public Optional<String> askSecret(String prompt) {
                return Optional.of("typed");
            }
        };
        CloudAccount account = new CloudAccounts(
                        new Environment(Map.of("OS_AUTH_URL", "http://127.0.0.1:1", "OS_USERNAME", "ann")), user)
                .find(Optional.empty())
                .orElseThrow();

        assertThat(((Credentials.Password) account.credentials()).password().reveal())
                .isEqualTo("typed");
    }
}

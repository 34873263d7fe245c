package io.loligo.provisioner.openstack.login;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loligo.facets.Environment;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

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

    private Optional<CloudAccount> find(String cloud, Map<String, String> variables) throws IOException {
        Map<String, String> all = new HashMap<>(variables);
        all.put(
                "OS_CLIENT_CONFIG_FILE",
                Files.writeString(home.resolve("clouds.yaml"), TWO_CLOUDS).toString());
        return new CloudAccounts(new Environment(all)).find(Optional.ofNullable(cloud));
    }

    @Test
    void aNamedCloudTakesNothingFromVariablesAndKeepsItsPasswordAsSpelled() throws IOException {
        CloudAccount account = find("one", Map.of("OS_PASSWORD", "other", "OS_REGION_NAME", "south"))
                .orElseThrow();
        assertThat(account.authUrl()).hasToString("http://127.0.0.1:1/v3");
        assertThat(account.region()).contains("north");
        assertThat(((CloudAccount.Password) account.credentials()).password().reveal())
                .isEqualTo("0123");
    }

    @Test
    void anApplicationCredentialAsksForNoScopeAndIsNeverPrinted() throws IOException {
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
}

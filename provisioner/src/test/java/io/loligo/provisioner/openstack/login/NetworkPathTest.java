package io.loligo.provisioner.openstack.login;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.github.tomakehurst.wiremock.WireMockServer;
import com.github.tomakehurst.wiremock.client.WireMock;
import com.github.tomakehurst.wiremock.core.WireMockConfiguration;
import io.loligo.facets.Environment;
import io.loligo.provisioner.openstack.api.Session;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What lies between Loligo and keystone. Being refused by it shows that it was reached. */
class NetworkPathTest {
    @TempDir
    Path home;

    private CloudAccount account(String url, String more, Map<String, String> variables) throws IOException {
        Files.writeString(home.resolve("secure.yaml"), "clouds: {one: {auth: {password: hush}}}");
        Map<String, String> all = new HashMap<>(variables);
        all.put("OS_CLIENT_SECURE_FILE", home + "/secure.yaml");
        all.put(
                "OS_CLIENT_CONFIG_FILE",
                Files.writeString(
                                home.resolve("clouds.yaml"),
                                "clouds: {one: {auth: {auth_url: '%s', username: ann, project_name: p}, %s}}"
                                        .formatted(url, more))
                        .toString());
        return new CloudAccounts(new Environment(all)).find(Optional.empty()).orElseThrow();
    }

    private void keytool(String arguments) throws Exception {
        List<String> command = new ArrayList<>(List.of(
                System.getProperty("java.home") + "/bin/keytool", "-keystore", "store", "-storepass", "password"));
        command.addAll(List.of(arguments.split(" ")));
        assertThat(new ProcessBuilder(command).directory(home.toFile()).start().waitFor())
                .isZero();
    }

    @Test
    void aPrivateCaIsTrustedOnlyWhenItIsNamed() throws Exception {
        keytool("-genkeypair -keyalg EC -dname CN=test -ext san=ip:127.0.0.1");
        keytool("-exportcert -rfc -file ca.pem");
        WireMockServer keystone = new WireMockServer(WireMockConfiguration.options()
                .bindAddress("127.0.0.1")
                .httpDisabled(true)
                .dynamicHttpsPort()
                .keystorePath(home + "/store")
                .keystorePassword("password")
                .keyManagerPassword("password"));
        keystone.start();
        try {
            keystone.stubFor(WireMock.post(WireMock.anyUrl())
                    .withRequestBody(WireMock.containing("hush"))
                    .willReturn(WireMock.status(401)));
            String url = "https://127.0.0.1:" + keystone.httpsPort();

            assertThatThrownBy(() -> new Session(account(url, "", Map.of())))
                    .hasMessageContaining("name its CA in 'cacert'");
            assertThatThrownBy(() -> new Session(account(url, "cacert: " + home + "/ca.pem", Map.of())))
                    .hasMessageContaining("refused the login");
        } finally {
            keystone.stop();
        }
    }

    @Test
    void theProxyVariablesAreHonoured() throws Exception {
        WireMockServer proxy = new WireMockServer(
                WireMockConfiguration.options().bindAddress("127.0.0.1").dynamicPort());
        proxy.start();
        try {
            proxy.stubFor(WireMock.post(WireMock.anyUrl())
                    .withHost(WireMock.equalTo("cloud.invalid"))
                    .withHeader("Proxy-Authorization", WireMock.equalTo("Basic YTpi"))
                    .willReturn(WireMock.status(401)));

            assertThatThrownBy(() -> new Session(account(
                            "http://cloud.invalid", "", Map.of("http_proxy", "http://a:b@127.0.0.1:" + proxy.port()))))
                    .hasMessageContaining("refused the login");
        } finally {
            proxy.stop();
        }
    }
}

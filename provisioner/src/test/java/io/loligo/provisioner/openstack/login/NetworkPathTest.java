package io.loligo.provisioner.openstack.login;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.github.tomakehurst.wiremock.WireMockServer;
import com.github.tomakehurst.wiremock.client.WireMock;
import com.github.tomakehurst.wiremock.core.WireMockConfiguration;
import io.loligo.facets.Environment;
import io.loligo.provisioner.openstack.api.Session;
import io.loligo.provisioner.system.LocalProgram;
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

    private CloudAccount account(String url, String more, Map<String, String> variables) throws Exception {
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
        return new CloudAccounts(new Environment(all), warning -> {})
                .find(Optional.empty())
                .orElseThrow();
    }

    private void keytool(String arguments) throws Exception {
        List<String> command = new ArrayList<>(List.of(
                System.getProperty("java.home") + "/bin/keytool",
                "-J-XX:TieredStopAtLevel=1",
                "-keystore",
                "store",
                "-storepass",
                "password"));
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
            assertThatThrownBy(() -> new Session(account(url, "", Map.of("REQUESTS_CA_BUNDLE", home + "/ca.pem"))))
                    .hasMessageContaining("refused the login");
            assertThatThrownBy(() ->
                            new Session(account(url.replace("127.0.0.1", "localhost"), "verify: false", Map.of())))
                    .hasMessageContaining("refused the login");
        } finally {
            keystone.stop();
        }
    }

    @Test
    void aClientCertificateIsShown() throws Exception {
        assumeTrue(LocalProgram.isInstalled("openssl"), "openssl is not installed");
        String script = """
            openssl ecparam -genkey -name prime256v1 -out key.pem
            openssl req -x509 -key key.pem -subj /CN=ann -out cert.pem
            cat key.pem cert.pem >both.pem
            """;
        assertThat(new ProcessBuilder("sh", "-ec", script)
                        .directory(home.toFile())
                        .start()
                        .waitFor())
                .isZero();
        keytool("-importcert -noprompt -alias ann -file cert.pem");
        WireMockServer keystone = new WireMockServer(WireMockConfiguration.options()
                .bindAddress("127.0.0.1")
                .httpDisabled(true)
                .dynamicHttpsPort()
                .needClientAuth(true)
                .trustStorePath(home + "/store")
                .trustStorePassword("password"));
        keystone.start();
        try {
            keystone.stubFor(WireMock.post(WireMock.anyUrl()).willReturn(WireMock.status(401)));
            String url = "https://127.0.0.1:" + keystone.httpsPort();
            for (String keys : List.of("cert: HERE/cert.pem, key: HERE/key.pem", "cert: HERE/both.pem")) {
                assertThatThrownBy(() -> new Session(
                                account(url, "verify: false, " + keys.replace("HERE", home.toString()), Map.of())))
                        .hasMessageContaining("refused the login");
            }
            assertThatThrownBy(() -> new Session(account(url, "verify: false, cert: " + home + "/cert.pem", Map.of())))
                    .hasMessageContaining("holds no private key");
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

package io.loligo.provisioner.openstack;

import static com.github.tomakehurst.wiremock.client.WireMock.okJson;
import static com.github.tomakehurst.wiremock.client.WireMock.status;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.github.tomakehurst.wiremock.client.WireMock;
import com.github.tomakehurst.wiremock.http.LoggedResponse;
import io.loligo.facets.yaml.Fields;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.YamlReader;
import io.loligo.facets.yaml.YamlWriter;
import io.loligo.provisioner.local.LocalCloud;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The ways in which logins and catalogs differ. */
class LoginsTest {
    private static final String LOGIN = "POST /identity/v3/auth/tokens";

    private WatchedCloud cloud;
    private String root;

    @BeforeEach
    void start(@TempDir Path directory) throws IOException {
        cloud = new WatchedCloud(directory, LocalCloud.Settings.DEFAULT);
        root = "http://127.0.0.1:" + cloud.proxy.port();
    }

    @AfterEach
    void stop() throws IOException {
        cloud.close();
    }

    /** Merges keys into the account, in which ROOT stands for the cloud's address. */
    private Cloud enterWith(String keys) throws Exception {
        Mapping more = YamlReader.parse("clouds: {local: {" + keys.replace("ROOT", root) + "}}", "more")
                .asMapping("it");
        Files.writeString(
                cloud.accountFile,
                YamlWriter.write(YamlReader.readMapping(cloud.accountFile).merge(more)));
        return cloud.enter();
    }

    /** The local cloud knows only passwords, so its answer to one is replayed for any other login. */
    private void acceptAnyLogin(UnaryOperator<String> change) throws Exception {
        cloud.enter();
        LoggedResponse reply = cloud.proxy.getAllServeEvents().get(0).getResponse();
        cloud.answerAlways(
                "POST",
                "/identity/v3/auth/tokens",
                okJson(change.apply(reply.getBodyAsString()))
                        .withHeader(
                                "X-Subject-Token",
                                reply.getHeaders().getHeader("X-Subject-Token").firstValue()));
    }

    @Test
    void aTokenThatCannotBeRenewedIsAnnouncedAndBootsNothingNearItsEnd() throws Exception {
        acceptAnyLogin(body -> body.replaceAll("\"(issued|expires)_at\":\"[^\"]*", "\"$1_at\":\"2020-01-01T00:00:00Z"));

        Cloud entered = enterWith("auth_type: token, auth: {token: t}");

        assertThat(entered.warnings()).singleElement().asString().contains("cannot be renewed");
        assertThatThrownBy(() -> cloud.acquire("{}", 1, "{}")).hasMessageContaining("about to expire");
        assertThat(cloud.seen("POST.*/servers")).isEmpty();
        cloud.answerAlways("POST", "/identity/.*", status(404));
        assertThatThrownBy(cloud::enter).hasMessageContaining("token, which may have expired");
    }

    @Test
    void singleSignOnSendsThePasswordOnlyToTheIdentityProvider() throws Exception {
        acceptAnyLogin(body -> body);
        cloud.answerAlways("GET", "/idp/discovery", okJson("{\"token_endpoint\": \"" + root + "/idp/token\"}"));
        cloud.answerAlways("POST", "/idp/token", okJson("{\"access_token\": \"access\"}"));
        cloud.proxy.stubFor(WireMock.post("/identity/v3/OS-FEDERATION/identity_providers/corp/protocols/openid/auth")
                .withHeader("Authorization", WireMock.equalTo("Bearer access"))
                .willReturn(okJson("{}").withHeader("X-Subject-Token", "unscoped")));

        enterWith(
                "auth_type: v3oidcpassword, auth: {identity_provider: corp, protocol: openid, client_id: c, password: 'a&b', discovery_endpoint: 'ROOT/idp/discovery'}");

        assertThat(cloud.seen("POST /idp/token").get(0).getBodyAsString())
                .contains("grant_type=password", "password=a%26b", "client_id=c");
        assertThat(cloud.bodies(LOGIN).get(1).at("/auth/identity").toString())
                .isEqualTo("{\"methods\":[\"token\"],\"token\":{\"id\":\"unscoped\"}}");
    }

    @Test
    void aSecondFactorAndATrustAreSent() throws Exception {
        enterWith(
                "auth_type: v3multifactor, auth: {auth_methods: [v3password, v3totp], passcode: '012345', trust_id: t}");

        assertThat(cloud.bodies(LOGIN).get(0).toString())
                .contains(
                        "[\"password\",\"totp\"]",
                        "\"passcode\":\"012345\"",
                        "\"scope\":{\"OS-TRUST:trust\":{\"id\":\"t\"}}");
    }

    @Test
    void aRedirectIsFollowedOnlyOnTheSameHost() throws Exception {
        cloud.answerAlways("POST", "/moved/.*", status(308).withHeader("Location", "/identity/v3/auth/tokens"));
        cloud.answerAlways(
                "POST",
                "/away/.*",
                status(307)
                        .withHeader("Location", root.replace("127.0.0.1", "localhost") + "/identity/v3/auth/tokens"));

        assertThat(enterWith("auth: {auth_url: 'ROOT/moved'}").nova.flavors()).isNotEmpty();
        assertThatThrownBy(() -> enterWith("auth: {auth_url: 'ROOT/away'}")).hasMessageContaining("redirects to");
        assertThat(cloud.seen(LOGIN)).hasSize(1);
    }

    @Test
    void aServiceMayHaveItsOwnRegionOrUrlOrNameNoVersion() throws Exception {
        cloud.rewrite(
                LOGIN,
                body -> body.replace("/compute/v2.1", "/compute")
                        .replace("/volume/v3", "/wrong")
                        .replace(
                                "\"catalog\":[",
                                "\"catalog\":[{\"type\":\"object-store\",\"endpoints\":[{\"interface\":\"public\",\"region_id\":\"far\",\"url\":\"http://127.0.0.1:1/v1\"}]},"));
        cloud.answerAlways("GET", "/compute/", okJson("{\"versions\": []}"));

        Cloud entered = enterWith("object_store_region_name: far, block_storage_endpoint_override: 'ROOT/volume/v3'");

        assertThat(entered.nova.flavors()).isNotEmpty();
        assertThat(entered.volumes.fresh()).isEmpty();
        assertThat(entered.objectStore().orElseThrow().link("a", "b")).isEqualTo("http://127.0.0.1:1/v1/a/b");
    }

    @Test
    void aControllersCredentialThatThisLoginMayNotDeleteIsOnlyAWarning() throws Exception {
        Cloud entered = cloud.enter();
        cloud.answerAlways(
                "GET",
                ".*/application_credentials",
                okJson(Fields.json(Map.of(
                        "application_credentials",
                        List.of(Map.of(
                                "id",
                                "1",
                                "name",
                                "its",
                                "description",
                                entered.marks(Controllers.RUN, "1").labels().asDescription()))))));
        cloud.answerAlways("DELETE", ".*/application_credentials/1", status(403));
        List<String> said = new ArrayList<>();

        new Controllers(entered).deleteCredentials(said::add, said::add);

        assertThat(said).singleElement().asString().contains("may not delete", "its");
    }
}

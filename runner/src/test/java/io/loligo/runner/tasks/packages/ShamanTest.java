package io.loligo.runner.tasks.packages;

import static com.github.tomakehurst.wiremock.client.WireMock.okJson;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.tomakehurst.wiremock.WireMockServer;
import com.github.tomakehurst.wiremock.client.WireMock;
import com.github.tomakehurst.wiremock.core.WireMockConfiguration;
import io.loligo.facets.yaml.Fields;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ShamanTest {
    @Test
    void anArmBuildOfANewReleaseIsFoundBehindPulpsRecord() throws Exception {
        WireMockServer server = new WireMockServer(
                WireMockConfiguration.options().bindAddress("127.0.0.1").dynamicPort());
        server.start();
        try {
            String url = "http://127.0.0.1:" + server.port();
            String records = Fields.json(Stream.of("/pulp/api/v3/", "/repos/ceph/")
                    .map(path -> Map.of(
                            "sha1", "1", "chacra_url", url + path, "extra", Map.of("package_manager_version", "19.2")))
                    .toList());
            server.stubFor(WireMock.get(WireMock.urlPathEqualTo("/search")).willReturn(okJson("[]")));
            server.stubFor(WireMock.get(WireMock.urlPathEqualTo("/search"))
                    .withQueryParam("distros", WireMock.equalTo("ubuntu/noble/arm64"))
                    .willReturn(okJson(records)));
            server.stubFor(WireMock.get("/repos/ceph/repo").willReturn(WireMock.ok("deb http://chacra noble main")));

            Optional<Source.Found> found = new Shaman(url, "ceph", "default", "ref", "main", false, Duration.ZERO)
                    .find(new Packager(null, "deb", "ubuntu", "24.04", "noble", "aarch64"), "name");

            assertThat(found).contains(new Source.Found("deb http://chacra noble main", Optional.of("19.2")));
        } finally {
            server.stop();
        }
    }
}

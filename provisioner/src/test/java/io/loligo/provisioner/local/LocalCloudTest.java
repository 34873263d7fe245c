package io.loligo.provisioner.local;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.openstack.api.Session;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LocalCloudTest {
    @Test
    void onlyTheUserWhoStartedItGetsIn(@TempDir Path parent) throws Exception {
        Path directory = parent.resolve("cloud");
        try (LocalCloud cloud = new LocalCloud(directory, 0, LocalCloud.Settings.DEFAULT)) {
            assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(directory)))
                    .isEqualTo("rwx------");
            HttpRequest list = HttpRequest.newBuilder(cloud.url().resolve("/compute/v2.1/servers/detail"))
                    .header("X-Auth-Token", "guess")
                    .build();
            assertThat(HttpClient.newHttpClient()
                            .send(list, HttpResponse.BodyHandlers.discarding())
                            .statusCode())
                    .isEqualTo(401);

            Path file = directory.resolve("clouds.yaml");
            Files.writeString(file, Files.readString(file).replaceAll("password: .*", "password: guess"));
            assertThatThrownBy(() -> new Session(cloud.account()))
                    .isInstanceOf(UnavailableException.class)
                    .hasMessageContaining("refused the login");
        }
    }
}

package io.loligo.provisioner.local;

import static java.nio.charset.StandardCharsets.UTF_8;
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
import java.security.KeyPair;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.apache.sshd.client.SshClient;
import org.apache.sshd.client.channel.ChannelExec;
import org.apache.sshd.client.config.hosts.HostConfigEntryResolver;
import org.apache.sshd.client.session.ClientSession;
import org.apache.sshd.common.keyprovider.KeyIdentityProvider;
import org.apache.sshd.common.session.ConnectionService;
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

    /** OpenSSH may answer the end of the output by closing the channel, and would then miss the status. */
    @Test
    void theExitStatusComesBeforeTheEndOfTheOutput(@TempDir Path directory) throws Exception {
        KeyPair key = SshServers.newHostKey();
        ExecutorService threads = Executors.newCachedThreadPool();
        Instances instances = new Instances(
                directory,
                LocalCloud.Settings.DEFAULT,
                new Volumes(directory.resolve("volumes"), LocalCloud.Settings.DEFAULT),
                threads);
        Instance instance = instances.create(new Instance.Request(
                "a",
                new Compute.Flavor("f", 1, 1, 1),
                List.of(),
                Map.of(),
                List.of(SshServers.publicText(key.getPublic()))));
        CompletableFuture<Integer> statusAtTheEnd = new CompletableFuture<>();
        try (SshClient client = SshClient.setUpDefaultClient()) {
            client.setHostConfigEntryResolver(HostConfigEntryResolver.EMPTY);
            client.setKeyIdentityProvider(KeyIdentityProvider.wrapKeyPairs(key));
            client.start();
            ClientSession session =
                    client.connect("me", instance.address).verify().getSession();
            session.auth().verify();
            ChannelExec channel = new ChannelExec("exit 7", UTF_8, null, Map.of()) {
                @Override
                public void handleEof() {
                    statusAtTheEnd.complete(getExitStatus());
                }
            };
            session.getService(ConnectionService.class).registerChannel(channel);
            channel.open().verify();

            assertThat(statusAtTheEnd.get()).isEqualTo(7);
        } finally {
            instances.close();
            threads.shutdownNow();
        }
    }
}

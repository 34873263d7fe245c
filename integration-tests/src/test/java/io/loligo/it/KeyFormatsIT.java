package io.loligo.it;

import static org.assertj.core.api.Assertions.assertThat;

import io.loligo.runner.remote.Access;
import io.loligo.runner.remote.AdminConnection;
import io.loligo.runner.remote.ssh.Identity;
import io.loligo.runner.remote.ssh.Ssh;
import io.loligo.runner.task.Command;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Keys as the real ssh-keygen writes them, against a real OpenSSH server. */
class KeyFormatsIT {
    @ParameterizedTest
    @ValueSource(
            strings = {"-t rsa -b 2048 -m PEM", "-t ecdsa -m PEM", "-t ecdsa -m PKCS8", "-t rsa -b 2048", "-t ed25519"})
    void aKeyWithAPassphraseLogsIn(String kind, @TempDir Path directory) throws Exception {
        try (OpenSshServer server = new OpenSshServer(directory);
                Ssh ssh = new Ssh(Duration.ofMinutes(1))) {
            Identity key = Identity.load(
                    server.admitNewKey("locked", (kind + " -a 1 -N sesame").split(" ")), file -> Optional.of("sesame"));

            try (AdminConnection connection = new AdminConnection(
                    server.machine(), Access.withKey(ssh, key, Optional.empty(), Duration.ofMinutes(1)))) {
                assertThat(connection.output(Command.of("echo", "in"))).startsWith("in");
            }
        }
    }
}

package io.loligo.it;

import static org.assertj.core.api.Assertions.assertThat;

import io.loligo.runner.remote.Access;
import io.loligo.runner.remote.AdminConnection;
import io.loligo.runner.remote.ssh.Identity;
import io.loligo.runner.remote.ssh.Ssh;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.RunningCommand;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The login that a reused machine's jobs share, against a real OpenSSH server. */
class SharedLoginIT {
    private static final Command CLIENT = Command.script("echo $SSH_CLIENT");
    private static final RunningCommand.Output DROPPED =
            new RunningCommand.Output(Optional.empty(), OutputStream.nullOutputStream());

    @Test
    void itOutlivesAUserUnlessThatUserLeftACommandRunning(@TempDir Path directory) throws Exception {
        try (OpenSshServer server = new OpenSshServer(directory);
                Ssh ssh = new Ssh(Duration.ofMinutes(1))) {
            Access access = Access.withKey(
                    ssh,
                    Identity.load(server.clientKey, Identity.Passphrases.NONE),
                    Optional.empty(),
                    Duration.ofMinutes(1));
            AdminConnection owner = new AdminConnection(server.machine(), access);
            Access shared = access.sharing(any -> Optional.of(owner));

            try (AdminConnection first = new AdminConnection(server.machine(), shared)) {
                assertThat(first.output(CLIENT)).startsWith("127.0.0.1 ").isEqualTo(owner.output(CLIENT));
            }
            assertThat(owner.isOpen()).isTrue();

            try (AdminConnection second = new AdminConnection(server.machine(), shared)) {
                second.node().start(Command.of("cat"), DROPPED, DROPPED);
            }
            assertThat(owner.isOpen()).isFalse();
        }
    }
}

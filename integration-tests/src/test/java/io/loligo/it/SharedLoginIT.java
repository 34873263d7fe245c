package io.loligo.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.loligo.runner.remote.Access;
import io.loligo.runner.remote.AdminConnection;
import io.loligo.runner.remote.ssh.Identity;
import io.loligo.runner.remote.ssh.Ssh;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.InfrastructureFailure;
import io.loligo.runner.task.RunningCommand;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The login that a reused machine's jobs share, against a real OpenSSH server. */
class SharedLoginIT {
    private static final Command CLIENT = Command.script("echo $SSH_CLIENT");
    private static final Command SHELL = Command.script("echo $$");
    private static final RunningCommand.Output DROPPED =
            new RunningCommand.Output(Optional.empty(), OutputStream.nullOutputStream());

    @TempDir
    Path directory;

    private OpenSshServer server;
    private Ssh ssh;
    private AdminConnection owner;
    private Access shared;

    @BeforeEach
    void logIn() throws Exception {
        server = new OpenSshServer(directory, "SetEnv HOME=HERE LC_ALL=C.UTF-8");
        ssh = new Ssh(Duration.ofMinutes(1));
        Access access = Access.withKey(
                ssh,
                Identity.load(server.clientKey, Identity.Passphrases.NONE),
                Optional.empty(),
                Duration.ofMinutes(1));
        owner = new AdminConnection(server.machine(), access);
        owner.openStepShell();
        shared = access.sharing(any -> Optional.of(owner));
    }

    @AfterEach
    void logOut() {
        Optional.ofNullable(ssh).ifPresent(Ssh::close);
        Optional.ofNullable(server).ifPresent(OpenSshServer::close);
    }

    @Test
    void itOutlivesAUserUnlessThatUserLeftACommandRunning() throws Exception {
        try (AdminConnection first = new AdminConnection(server.machine(), shared)) {
            assertThat(first.output(CLIENT)).startsWith("127.0.0.1 ").isEqualTo(owner.output(CLIENT));
        }
        assertThat(owner.isOpen()).isTrue();

        try (AdminConnection second = new AdminConnection(server.machine(), shared)) {
            second.node().start(Command.of("cat"), DROPPED, DROPPED);
        }
        assertThat(owner.isOpen()).isFalse();
    }

    @Test
    void stepsShareOneShellButNotTheirState() throws Exception {
        String shell = owner.outputOfStep(SHELL);
        try (AdminConnection job = new AdminConnection(server.machine(), shared)) {
            assertThat(job.outputOfStep(Command.script("cd /; cat; printf '%s\\n\\nend' \"$WORD\"")
                            .with("WORD", "l'\u00e9t\u00e9")))
                    .isEqualTo("l'\u00e9t\u00e9\n\nend");
            assertThatThrownBy(() -> job.outputOfStep(Command.script("set -e; echo no room >&2; (exit 7); true")))
                    .hasMessageContainingAll("with status 7", "no room");

            assertThat(job.outputOfStep(Command.script("echo \"${WORD-unset}\"; [ \"$PWD\" != / ]")))
                    .isEqualTo("unset\n");
            assertThat(job.outputOfStep(SHELL)).isEqualTo(shell);
        }
    }

    @Test
    void aStepStillRunsAfterAJobHasKilledTheShell() throws Exception {
        String shell = owner.outputOfStep(SHELL);

        owner.output(owner.node().asRootIfPossible(Command.of("kill", "-KILL", shell.strip())));

        assertThat(owner.outputOfStep(SHELL)).matches("[0-9]+\n").isNotEqualTo(shell);
    }

    @Test
    void aStepWhoseShellDiesFails() {
        assertThatThrownBy(() -> owner.outputOfStep(Command.script("kill -KILL $$; sleep 0.1")))
                .isInstanceOf(InfrastructureFailure.class);
    }

    @Test
    void aStepThatTimesOutIsStopped() throws Exception {
        Path shell = Path.of("/proc", owner.outputOfStep(SHELL).strip());

        assertThatThrownBy(() -> owner.outputOfStep(Command.of("sleep", "600").timeout(Duration.ofMillis(200))))
                .hasMessageContaining("timed out");

        await().untilAsserted(() -> assertThat(shell).doesNotExist());
        assertThat(owner.outputOfStep(Command.of("echo", "next"))).isEqualTo("next\n");
    }
}

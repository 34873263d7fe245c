package io.loligo.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.loligo.provisioner.Machine;
import io.loligo.provisioner.SshAddress;
import io.loligo.runner.TestPorts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** A real sshd on loopback, which lets in the user who runs the tests. */
final class OpenSshServer implements AutoCloseable {
    static final String LOGIN = System.getProperty("user.name");

    final Path directory;
    final Path clientKey;
    final int port;
    private final Process sshd;

    /** The settings are lines of {@code sshd_config}, in which HERE stands for the directory. They come before the usual ones. */
    OpenSshServer(Path directory, String... settings) throws IOException, InterruptedException {
        String program = Programs.required("sshd");
        this.directory = Files.createDirectories(directory);
        this.clientKey = admitNewKey("client", "-t", "ed25519", "-N", "");
        Programs.run("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", directory + "/host");
        this.port = TestPorts.next();
        if (LOGIN.equals("root")) {
            // As root sshd needs its empty directory, which only the system's service would make.
            Files.createDirectories(Path.of("/run/sshd"));
        }
        Path config = Files.writeString(
                directory.resolve("sshd_config"),
                String.join("\n", settings).replace("HERE", directory.toString()) + "\n"
                        + """
        ListenAddress 127.0.0.1:%d
        HostKey %2$s/host
        AuthorizedKeysFile %2$s/authorized_keys
        PidFile none
        StrictModes no
        UsePAM no
        PasswordAuthentication no
        Subsystem sftp internal-sftp
        SetEnv HOME=%2$s
        """.formatted(port, directory));
        Path log = directory.resolve("log");
        this.sshd = new ProcessBuilder(program, "-D", "-e", "-f", config.toString())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        await().pollInterval(Duration.ofMillis(10))
                .untilAsserted(() -> assertThat(log).content().contains("Server listening"));
    }

    Machine machine() {
        return new Machine("id", "a", new SshAddress(LOGIN, "127.0.0.1", port), "", "", List.of(), Machine.Kind.GIVEN);
    }

    String log() throws IOException {
        return Files.readString(directory.resolve("log"));
    }

    /** Returns the private key's file. */
    Path admitNewKey(String name, String... keygenFlags) throws IOException, InterruptedException {
        Path key = directory.resolve(name);
        Programs.run(Stream.concat(
                        Stream.of(Programs.required("ssh-keygen"), "-q", "-f", key.toString()), Stream.of(keygenFlags))
                .toArray(String[]::new));
        admit(key);
        return key;
    }

    void admit(Path privateKey) throws IOException {
        Files.writeString(
                directory.resolve("authorized_keys"),
                Files.readString(Path.of(privateKey + ".pub")),
                StandardOpenOption.CREATE,
                StandardOpenOption.APPEND);
    }

    /** As {@code type base64}. */
    String hostKey() throws IOException {
        return Files.readString(directory.resolve("host.pub")).replaceAll("(?s)(\\S+ \\S+).*", "$1");
    }

    String knownHostsLine() throws IOException {
        return "[127.0.0.1]:" + port + " " + hostKey() + "\n";
    }

    /** A job that has this server as its one node, with the roles a.0 and client.0. */
    String job() throws IOException {
        return "targets: {'%s@127.0.0.1:%d': %s}\nroles: [[a.0, client.0]]\ntest_path: %s/test\n"
                .formatted(LOGIN, port, hostKey(), directory);
    }

    /** Sends a signal to the processes that serve connections, but not to their commands. */
    void signalSessions(String signal) throws IOException, InterruptedException {
        for (ProcessHandle session : sshd.descendants()
                .filter(process -> process.info().command().orElse("").contains("sshd"))
                .toList()) {
            new ProcessBuilder("sh", "-c", "kill -" + signal + " " + session.pid())
                    .start()
                    .waitFor();
        }
    }

    @Override
    public void close() {
        sshd.descendants().forEach(ProcessHandle::destroyForcibly);
        sshd.destroyForcibly();
    }
}

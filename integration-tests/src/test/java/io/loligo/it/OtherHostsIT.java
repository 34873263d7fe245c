package io.loligo.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.primitives.Bytes;
import io.loligo.facets.yaml.Mapping;
import io.loligo.provisioner.Lease;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.SshAddress;
import io.loligo.runner.AttemptId;
import io.loligo.runner.Event;
import io.loligo.runner.archive.JobArchive;
import io.loligo.runner.remote.Access;
import io.loligo.runner.remote.Cluster;
import io.loligo.runner.remote.ssh.Identity;
import io.loligo.runner.remote.ssh.Ssh;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Logins that work with ssh, against a real sshd whose accounts and settings are unlike the usual ones. */
class OtherHostsIT {
    /** Its text has all that a shell of another family might misread. */
    private static final String JOB = """
            targets: {box: }
            roles: [[a.0, a.1]]
            test_path: HERE/test
            tasks:
            - pexec:
                all:
                - |
                  printf '%s\\377' 'it''s \\\\ ! $x `y` "é"
                  ' >$TESTDIR/archive/data
            - parallel: [pexec: {a.0: [sleep 0.1]}, pexec: {a.1: [sleep 0.1]}]
            """;

    @RegisterExtension
    final User user = new User();

    private OpenSshServer server;

    @AfterEach
    void stop() {
        Optional.ofNullable(server).ifPresent(OpenSshServer::close);
    }

    private void start(String... settings) throws Exception {
        server = new OpenSshServer(user.home.resolve("server"), settings);
    }

    private void shell(String script) throws Exception {
        Programs.run(
                "sh",
                "-ec",
                "cd \"$0\"; " + script,
                Files.createDirectories(user.home.resolve("server")).toString());
    }

    /** The lines come first in the host's SSH config. HERE is the server's directory, and PORT its port. */
    private User.Result run(String... lines) throws Exception {
        String config = "Host box\n" + String.join("\n", lines) + "\nHost *\nHostName 127.0.0.1\nPort PORT\nUser "
                + OpenSshServer.LOGIN + "\n";
        user.write(
                ".ssh/config",
                config.replace("HERE", server.directory.toString()).replace("PORT", Integer.toString(server.port)));
        user.write("job.yaml", JOB.replace("HERE", server.directory.toString()));
        return user.call("run job.yaml --archive ~/out" + UUID.randomUUID());
    }

    private void passes(String... lines) throws Exception {
        assertThat(run(lines).exited(0).archive().resolve("remote/box/data"))
                .hasBinaryContent(Bytes.concat("its \\\\ ! $x `y` \"é\"\n".getBytes(UTF_8), new byte[] {-1}));
    }

    private void isDead(User.Result run, String... words) {
        assertThat(run.exit()).isNotZero();
        assertThat(run.out() + run.err()).contains(words);
    }

    @ParameterizedTest
    @ValueSource(strings = {"bash", "tcsh", "fish", "zsh"})
    void anyLoginShellWithChattyStartUpFiles(String shell) throws Exception {
        start("ForceCommand echo Welcome; echo warning >&2; printf 'today: '; exec " + Programs.required(shell)
                + " -c \"$SSH_ORIGINAL_COMMAND\"");
        passes("IdentityFile HERE/client");
    }

    @Test
    void aServerThatAllowsOneChannelAndOldAlgorithms() throws Exception {
        start("MaxSessions 1", "KexAlgorithms diffie-hellman-group14-sha1", "Ciphers aes128-cbc");
        isDead(run("IdentityFile HERE/client"), "Allow one of the server's algorithms");
        passes("IdentityFile HERE/client", "KexAlgorithms +diffie-hellman-group14-sha1", "Ciphers +aes128-cbc");
    }

    @Test
    void wrongKeysShareAConnectionForAsLongAsTheServerAllows() throws Exception {
        start("MaxAuthTries 6");
        shell(
                "for n in 1 2 3 4 5 6 7; do ssh-keygen -q -t ed25519 -N '' -f wrong$n; done; mkdir 'my keys'; mv client 'my keys'");

        passes(
                IntStream.rangeClosed(1, 7)
                        .mapToObj(number -> "IdentityFile HERE/wrong" + number + "\n")
                        .collect(joining()),
                "IdentityFile \"HERE/my keys/client\"");

        assertThat(server.log().lines().filter(line -> line.matches(".*(Disconnecting|closed by) authenticating.*")))
                .hasSize(1);
    }

    @Test
    void certificatesOfTheHostAndOfTheUser() throws Exception {
        shell(
                "for key in ca own shown; do ssh-keygen -q -t ed25519 -N '' -f $key; done; ssh-keygen -q -s ca -I u -n "
                        + OpenSshServer.LOGIN
                        + " own.pub; ssh-keygen -q -s ca -I h -h -n box.example shown.pub; echo \"@cert-authority *.example $(cat ca.pub)\" >known");
        start("HostKey HERE/shown", "HostCertificate HERE/shown-cert.pub", "TrustedUserCAKeys HERE/ca.pub");
        String usual = "IdentityFile HERE/own\nUserKnownHostsFile HERE/known\nStrictHostKeyChecking yes";

        passes(usual, "HostKeyAlias box.example");
        isDead(run(usual, "HostKeyAlias other.example"), "host key", "is not the one on record");
        isDead(run(usual), "StrictHostKeyChecking yes");
    }

    @Test
    void aProxyCommand() throws Exception {
        start();
        passes(
                "HostName behind.invalid",
                "IdentityFile HERE/client",
                "ProxyCommand " + Programs.required("nc") + " 127.0.0.1 %p");
        isDead(run("ProxyCommand no-such-program %h"), "through the ProxyCommand", "no-such-program");
    }

    @Test
    void aJumpHostThatForbidsForwardingIsNamed() throws Exception {
        start("AllowTcpForwarding no");
        isDead(run("ProxyJump jump", "Host *", "IdentityFile HERE/client"), "does not allow forwarding");
    }

    @Test
    void whatTheServerSaysIsPassedOn() throws Exception {
        shell("echo 'Ask the lab for an account.' >banner");
        start("Banner HERE/banner", "ForceCommand echo 'Please login as the user rocky.'; exit 142");

        isDead(run(), "Ask the lab for an account.");
        isDead(run("IdentityFile HERE/client"), "Please login as the user rocky.");
    }

    /** The first login's command replaces the key. Either the console shows the new key, or the probe sees cloud-init at work. */
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aHostKeyThatTheFirstBootReplacesIsTakenInItsFinalForm(boolean hasConsole) throws Exception {
        shell("ssh-keygen -q -t ed25519 -N '' -f next");
        start(
                "PidFile HERE/pid",
                "ForceCommand (eval \"$SSH_ORIGINAL_COMMAND\"); status=$?; cd HERE; if [ -e next ]; then mv next host; mv next.pub host.pub;"
                        + " kill -HUP $(cat pid); until [ $(grep -c listening log) = 2 ]; do sleep 0.05; done; "
                        + (hasConsole ? "" : "echo loligo-probe:booting=yes; ") + "fi; exit $status");
        String finalKey = Files.readString(server.directory.resolve("next.pub")).replaceAll("(?s)(\\S+ \\S+).*", "$1");
        Machine machine = new Machine(
                "id",
                "box",
                new SshAddress(OpenSshServer.LOGIN, "127.0.0.1", server.port),
                "",
                "",
                List.of(),
                Machine.Kind.CREATED);
        Lease lease = new Lease() {
            @Override
            public List<Machine> machines() {
                return List.of(machine);
            }

            @Override
            public List<String> hostKeys(Machine same) {
                return hasConsole ? List.of(finalKey) : List.of();
            }
        };
        List<Event> events = new ArrayList<>();

        try (Ssh ssh = new Ssh(Duration.ofMinutes(1));
                JobArchive archive =
                        new JobArchive(user.home.resolve("out"), Mapping.EMPTY, new AttemptId("run", "id", 1, 1));
                Cluster cluster = new Cluster(
                        lease,
                        Access.withKey(
                                ssh,
                                Identity.load(server.clientKey, Identity.Passphrases.NONE),
                                Optional.empty(),
                                Duration.ofMinutes(1)),
                        archive,
                        events::add)) {
            cluster.connect(List.of(List.of()), Optional.empty(), loss -> {});
        }

        assertThat(events).contains(new Event.Reached("id", finalKey));
    }

    @Test
    void aTargetThatIsStillBootingIsWaitedFor() throws Exception {
        start(
                "ForceCommand if [ -e HERE/up ]; then eval \"$SSH_ORIGINAL_COMMAND\"; else touch HERE/up; echo System is booting up.; exit 254; fi");
        passes("IdentityFile HERE/client");
    }
}

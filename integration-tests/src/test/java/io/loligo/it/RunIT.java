package io.loligo.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code loligo run} against a real OpenSSH server. */
class RunIT {
    @RegisterExtension
    final User user = new User();

    private OpenSshServer server;
    private Path notes;

    @BeforeEach
    void startServer() throws Exception {
        server = new OpenSshServer(user.home.resolve("server"));
        notes = user.home.resolve("notes");
        user.write("target.yaml", server.job());
    }

    @AfterEach
    void stopServer() {
        server.close();
    }

    private String run(String job) throws IOException {
        user.write("job.yaml", job.replace("NOTES", notes.toString()));
        return "run target.yaml job.yaml --archive " + user.home + "/out --key-filename " + server.clientKey;
    }

    @Test
    void aJobLeavesTeuthologysArchiveAndACleanNode() throws Exception {
        String command = run("tasks: [pexec: {a.0: ['echo kept >$TESTDIR/archive/file', 'echo $((6 * 7))']}]");

        assertThat(user.call(command + " --description first").exited(0).err())
                .contains("stdout:42")
                .endsWith("teuthology.run:pass\n");
        user.call(command).exited(0);

        assertThat(user.home.resolve("out/remote/127.0.0.1-" + server.port + "/file"))
                .hasContent("kept");
        assertThat(user.home.resolve("out/info.yaml"))
                .content()
                .contains("client.0", "init: " + server.directory + "/test/archive");
        assertThat(user.home.resolve("out/earlier-1/summary.yaml")).content().contains("description: first");
        assertThat(server.directory.resolve("test")).doesNotExist();
    }

    @Test
    void aStaleDirectoryStopsTheJobAndIsLeftAlone() throws Exception {
        Path theirs = user.write("server/test/archive/theirs", "");

        assertThat(user.call(run("tasks: [pexec: {a.0: [touch NOTES]}]"))
                        .exited(1)
                        .out())
                .contains("Stale jobs detected, aborting.");
        assertThat(theirs).exists();
        assertThat(notes).doesNotExist();
    }

    @Test
    void aWrongHostKeyStopsTheJob() throws Exception {
        user.write(
                "target.yaml",
                server.job()
                        .replace(
                                server.hostKey(),
                                Files.readString(Path.of(server.clientKey + ".pub"))
                                        .strip()));

        assertThat(user.call(run("tasks: [pexec: {a.0: [touch NOTES]}]"))
                        .exited(1)
                        .out())
                .contains("1 dead", "The host key of");
        assertThat(notes).doesNotExist();
    }

    @ParameterizedTest
    @ValueSource(strings = {"KILL", "STOP"})
    void aLinkThatIsCutOrSilentMakesTheJobDeadAndRepeatsNothing(String signal) throws Exception {
        user.write(".teuthology.yaml", "ssh_silence_limit: 4");
        User.Running running =
                user.startCall(run("tasks: [pexec: {a.0: ['echo $$ >>NOTES; echo $((6 * 7)); exec sleep 600']}]"));
        running.awaitErr("stdout:42");

        server.signalSessions(signal);

        assertThat(running.finish().exited(1).out()).contains("1 dead", "was lost: 'echo $$");
        assertThat(Files.readAllLines(notes))
                .singleElement()
                .satisfies(pid -> assertThat(ProcessHandle.of(Long.parseLong(pid))
                                .flatMap(process -> process.info().command()))
                        .isEmpty());
        assertThat(server.directory.resolve("test")).doesNotExist();
    }

    @Test
    void aQuietCommandOutlivesTheSilenceLimitAndFiftyRunAtOnce() throws Exception {
        user.write(".teuthology.yaml", "ssh_silence_limit: 4");

        user.call(run(
                        "meet: {pexec: {a.0: ['echo >>NOTES; until [ $(wc -l <NOTES) = 50 ]; do sleep 1; done; sleep 5']}}\ntasks: [parallel: "
                                + Collections.nCopies(50, "meet") + "]"))
                .exited(0);

        assertThat(Files.readAllLines(notes)).hasSize(50);
    }

    @Test
    void aKeyWithAPassphraseIsAskedForOnATerminal() throws Exception {
        Path key = server.admitNewKey("locked", "-t", "ed25519", "-N", "sesame");
        User.Running running = user.startInTerminal(run("tasks: [nop: ]") + " --key-filename " + key);

        running.awaitOut("Passphrase for");
        running.type("sesame\r");

        assertThat(running.finish().exited(0).out()).doesNotContain("sesame");
    }

    @Test
    void theAgentAndTheConfigLeadThroughAJumpHost() throws Exception {
        Path socket = user.home.resolve("agent");
        User.Running agent = user.start(List.of(Programs.required("ssh-agent"), "-D", "-a", socket.toString()));
        agent.awaitOut("SSH_AUTH_SOCK");
        user.variables.put("SSH_AUTH_SOCK", socket.toString());
        user.start(List.of("ssh-add", server.clientKey.toString())).finish().exited(0);
        try (OpenSshServer gate = new OpenSshServer(user.home.resolve("gate"))) {
            user.write(".ssh/known_hosts", gate.knownHostsLine() + server.knownHostsLine());
            user.write(
                    ".ssh/config",
                    "Host gate\n Port %d\n IdentityFile %s\nHost inner\n Port %d\n ProxyJump gate\nHost *\n HostName 127.0.0.1\n User %s\n"
                            .formatted(gate.port, gate.clientKey, server.port, OpenSshServer.LOGIN));
            User.Running running = user.start("run -");
            running.type("{targets: [inner], roles: [[a.0]], test_path: %s/test, tasks: [nop: ]}"
                    .formatted(server.directory));
            running.process().getOutputStream().close();

            running.finish().exited(0);
            assertThat(gate.directory.resolve("log")).content().contains("Accepted publickey");
        }
    }

    @Test
    void thePromptOpensAtTheFailureBeforeAnyCleanUp() throws Exception {
        // On some systems only root's sshd can give out a terminal.
        boolean onSshd = OpenSshServer.LOGIN.equals("root");
        User.Running running = user.startInTerminal(run("""
            interactive-on-error: true
            tasks:
            - sequential:
              - full_sequential_finally: [pexec: {a.0: ['rm $TESTDIR/evidence']}]
              - pexec: {a.0: ['echo $((6 * 7)) >$TESTDIR/evidence; exit 3']}
            """) + (onSshd ? "" : " --cloud local --keep none"));
        running.awaitOut("loligo>");
        for (String[] exchange : new String[][] {
            {"nodes\r", (onSshd ? "127.0.0.1:" + server.port : "") + "  [a.0, client.0]"},
            {"config roles\r", "- client.0"},
            {"run client.0 echo seen $(cat $TESTDIR/evidence); sleep 600\r", "seen 42"},
            {"\u0003", "^C"},
            {"shell a.0\r", "shell a.0"},
            {"echo on $(tty | cut -c 1-8); exit\r", "closed."}
        }) {
            running.type(exchange[0]);
            running.awaitOut(exchange[1]);
            // Ctrl-C and a shell both drop what is typed ahead of them.
            if (exchange[0].matches("\u0003|(?s).*exit.*")) {
                await().atMost(user.timeout)
                        .until(() -> running.out().lastIndexOf("loligo>")
                                > running.out().lastIndexOf(exchange[1]));
            }
        }
        running.type("\u0004");

        assertThat(running.finish().exited(1).out())
                .containsSubsequence("with status 3", "loligo>", "on /dev/pts", "rm $TESTDIR/evidence", "FAIL");
    }

    @Test
    void withNoTerminalThePromptSaysSoAndTheJobGoesOn() throws Exception {
        assertThat(user.call(run("tasks: [interactive: , print: went on]"))
                        .exited(0)
                        .err())
                .containsSubsequence("There is no terminal", "went on");
    }

    @Test
    void theProblemsOfTasksAndTargetsComeTogether() throws Exception {
        User.Result run = user.call(run("roles: [[b.0]]\ntasks: [pexce: , exec: {c.0: [id]}]"))
                .exited(2);

        assertThat(run.err()).contains("3 problems", "Did you mean 'pexec'?", "'c.0'", "only 1 target");
        assertThat(user.home.resolve("out")).doesNotExist();
    }
}

package io.loligo.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.loligo.runner.archive.RunArchive;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Python tasks, from the commands that a user types. */
class PythonIT {
    @RegisterExtension
    final User user = new User();

    @BeforeEach
    void writeSuite() throws Exception {
        Programs.requirePythonForTasks();
        user.write("qa/tasks/probe.py", """
                import os, time
                def task(ctx, config):
                    leaked = [name for name in os.environ if name.startswith(("OS_", "SSH_AUTH"))]
                    assert not leaked, leaked
                    ctx.cluster.run(args="echo $((6 * 7)) >$TESTDIR/archive/answer")
                def wait(ctx, config):
                    try:
                        print("waiting as", os.getpid())
                        time.sleep(600)
                    finally:
                        print("cleaned up")
                def spin(ctx, config):
                    print("waiting as", os.getpid())
                    while True: pass
                """);
        user.write("qa/suites/s/a.yaml", "{roles: [[a.0]], tasks: [probe: ]}");
    }

    @Test
    void theyRunUnderOpenstackAndOnAWorkerAndSeeNoCredentials() throws Exception {
        assertThat(System.getenv()).as("what pom.xml sets").containsKeys("OS_TEST_SECRET", "SSH_AUTH_SOCK");
        user.variables.putAll(Map.of("OS_PASSWORD", "secret", "SSH_AUTH_SOCK", "/no/such/agent"));
        user.serveLocalCloud();

        Path archive = user.call("openstack --cloud local --suite-dir . --suite s")
                .exited(0)
                .archive();
        user.call("suite --suite-dir . --suite s --machine-type openstack").exited(0);
        user.call("worker --cloud local --tube openstack --exit-on-empty-queue").exited(0);

        assertThat(RunArchive.files(archive.getParent()))
                .filteredOn(file -> file.endsWith("answer"))
                .hasSize(2)
                .allSatisfy(file -> assertThat(archive.resolveSibling(file)).hasContent("42"));
    }

    @Test
    void anInterruptUnwindsThemAndPythonNeverOutlivesLoligo() throws Exception {
        user.write("qa/wait.yaml", "tasks: [probe.wait: ]");
        user.write("qa/spin.yaml", "tasks: [probe.spin: ]");

        User.Running stopped = user.startCall("run qa/wait.yaml");
        stopped.awaitErr("waiting as");
        stopped.process().destroy();
        assertThat(stopped.finish().exited(130).err()).contains("cleaned up");

        User.Running killed = user.start("run qa/spin.yaml");
        killed.awaitErr("waiting as");
        long python = Long.parseLong(killed.err().replaceAll("(?s).*waiting as ([0-9]+).*", "$1"));
        killed.process().destroyForcibly();
        await().until(() -> ProcessHandle.of(python)
                .flatMap(process -> process.info().command())
                .isEmpty());
    }

    @Test
    void aMissingPythonIsFoundByDoctorAndBeforeAnyMachineIsMade() throws Exception {
        user.write(".teuthology.yaml", "python: ~/no-python");

        assertThat(user.call("doctor").exited(3).out()).containsPattern("FAIL +python .*no-python.* install .*gevent");
        assertThat(user.call("openstack --cloud local --suite-dir . --suite s")
                        .exited(2)
                        .err())
                .containsPattern("a.yaml:1: the Python task 'probe' cannot run: .* install .*gevent")
                .doesNotContain("booting");
        assertThat(user.call("tasks --suite-dir .").exited(0).out()).containsPattern("probe +A Python task");
    }

    @Test
    void expandChecksEachJobAsksNoServerAndCountsTheProblems() throws Exception {
        user.write(".teuthology.yaml", "shaman: {endpoint: 'http://127.0.0.1:1/'}");
        user.write("qa/suites/s/b.yaml", "{roles: [[client.0]], tasks: [probe.absent: , install: {tag: v1}]}");
        user.write("qa/suites/s/c.yaml", "{roles: [[client.0]], tasks: [probe.absent: ]}");
        user.write("qa/suites/s/d.yaml", """
                roles: [[client.0]]
                override: {}
                tasks:
                - install: {tag: v1, host.a: }
                - workunit: {branch: old, clients: {all: [x.sh]}}
                - reboot:
                """);

        User.Result bare = user.call("expand --suite-dir . s --check").exited(2);
        User.Result given = user.call(
                        "expand --suite-dir . s --check --json -k testing --ceph-repo http://127.0.0.1:1/ceph --suite-repo http://127.0.0.1:1/qa")
                .exited(2);

        assertThat(bare.out()).isEqualTo("s/a\ns/b\ns/c\ns/d\n");
        assertThat(bare.err())
                .containsSubsequence(
                        "1 of 4 jobs can run", "2 jobs", "has no function 'absent'", "1 job ", "no repository is known")
                .containsPattern("2 jobs .* Give --ceph-repo")
                .containsPattern("warning: .*d.yaml:2: the key 'override'")
                .containsPattern("warning: .*d.yaml:4: 'install' has no key 'host.a'");
        assertThat(given.out().lines())
                .map(line ->
                        new ObjectMapper().readTree(line).required("problems").size())
                .containsExactly(0, 1, 1, 0);
        assertThat(given.out()).doesNotContain("machine_type");
        user.call("expand --suite-dir . s --check --filter s/a").exited(0);
    }
}

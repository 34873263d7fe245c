package io.loligo.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What Python tasks and their companions need of real hosts: OpenSSH, sudo, a firewall and apt. */
class PythonNetworkIT {
    private static final String IMPORTS = """
            import errno, socket, time, urllib.request
            from teuthology import misc
            from teuthology.exceptions import *
            from teuthology.orchestra.run import PIPE
            HANG_UP = "kill -KILL $PPID; sleep 5"
            """;

    @RegisterExtension
    final User user = new User();

    private TestNetwork network;

    @BeforeEach
    void makeHost() throws Exception {
        Programs.requirePythonForTasks();
        network = new TestNetwork(user, 1);
        network.addLogin(user, "tester");
    }

    @AfterEach
    void removeHost() {
        Optional.ofNullable(network).ifPresent(TestNetwork::close);
    }

    /** Writes the job, and returns the arguments that run it. */
    private String job(String python, String tasks) throws Exception {
        user.write("tasks/own.py", IMPORTS + python);
        user.write("job.yaml", "roles: [[client.0]]\n" + tasks);
        return "run job.yaml " + network.hosts();
    }

    @Test
    void helpersAreFoundBySudoAndAClosedPortIsReachedThroughSsh() throws Exception {
        network.on(
                0, "iptables -A INPUT -i eth0 -p tcp ! --dport 22 -j DROP; echo '#!/bin/sh' >/usr/bin/ceph-coverage");

        user.loligo(job("""
                def task(ctx, config):
                    (node,) = ctx.cluster.remotes
                    assert node.sh("sudo adjust-ulimits sh -c 'command -v stdin-killer'") == "/usr/bin/stdin-killer\\n"
                    assert node.ssh.get_transport().getpeername() == ("192.0.2.10", 22)
                    assert socket.socket().connect_ex((node.hostname, 80)) == errno.ECONNREFUSED
                    node.run(args="head -c 9000000 /dev/zero >/tmp/large")
                    server = node.run(args="sudo daemon-helper kill python3 -u -m http.server -d /tmp 80", stdin=PIPE, stdout=PIPE, wait=False)
                    server.stdout.readline()
                    for host in (node.hostname, "host0"):
                        assert len(urllib.request.urlopen(f"http://{host}/large").read()) == 9000000
                    node.run(args="kill -SEGV $$", check_status=False)
                    try:
                        node.run(args="kill -SEGV $$")
                    except CommandCrashedError:
                        return
                    assert False
                """, "tasks: [own: ]")).exited(0);

        assertThat(
                        network.on(
                                0,
                                "cd /usr/bin; ls daemon-helper adjust-ulimits stdin-killer ceph-coverage 2>/dev/null; ls -A ~tester/.loligo 2>/dev/null; ss -Hltn sport 80"))
                .isEqualTo("ceph-coverage\n");
    }

    @Test
    void aLostLinkIsTheTasksToJudgeUnlessItCutsOffOneOfJavas() throws Exception {
        String python = """
                def survive(ctx, config):
                    (node,) = ctx.cluster.remotes
                    assert node.run(args=HANG_UP, check_status=False).exitstatus == -1
                    assert node.sh("echo again") == "again\\n"
                    node.run(args=HANG_UP, check_status=False)
                def uncaught(ctx, config):
                    ctx.cluster.run(args=HANG_UP)
                """;

        network.admitCalls(user);

        user.call(job(python, "tasks: [own.survive: , exec: {client.0: ['true']}]"))
                .exited(0);
        assertThat(user.call(job(python, "tasks: [own.uncaught: ]")).exited(1).out())
                .contains("1 dead", "SSH connection to 192.0.2.10 was lost: 'kill -KILL");
        assertThat(user.call(job(python, "tasks: [daemon: {client.0: sleep 600}, own.survive: ]"))
                        .exited(1)
                        .out())
                .contains("1 dead", "SSH connection to 192.0.2.10 was lost");
    }

    @Test
    void aLabMachineOnWhichPythonDiedServesNoOtherJob() throws Exception {
        user.write("tasks/own.py", "import os\ndef task(ctx, config): os._exit(9)");
        user.write("job.yaml", "{machine_type: small, roles: [[a.0]], tasks: [own: ]}");
        network.admitCalls(user);
        user.call("inventory add -m small " + network.hosts()).exited(0);

        assertThat(user.call("run --lock job.yaml").exited(3).out()).contains("Python ended with status 9");

        assertThat(user.call("lock --brief --all").exited(0).out()).contains("down");
    }

    /** The package holds the kernel that runs already, since these hosts cannot boot another. */
    @Test
    void aKernelIsLookedUpInShamanAndItsRepositoryIsRemovedAgain() throws Exception {
        Programs.required("dpkg-deb");
        network.on(0, """
                set -e; rm -rf /etc/apt/sources.list /etc/apt/sources.list.d/*; mkdir -p /srv/k /tmp/k/DEBIAN /tmp/k/boot; cd /srv/k
                touch /tmp/k/boot/vmlinuz-$(uname -r)
                for name in linux-image-probe linux-image-probe-dbg; do
                    printf 'Package: %s\\nVersion: 1.0\\nArchitecture: all\\nMaintainer: none\\nDescription: none\\n' $name >/tmp/k/DEBIAN/control
                    dpkg-deb -b /tmp/k $name.deb
                    { cat /tmp/k/DEBIAN/control; echo "Filename: ./$name.deb"; echo "Size: $(stat -c %s $name.deb)"; echo "SHA256: $(sha256sum <$name.deb | cut -c -64)"; echo; } >>Packages
                done
                """);
        user.write(
                "shaman/search",
                "[{\"chacra_url\": \"http://127.0.0.1:8000/\", \"extra\": {\"package_manager_version\": \"1.0\"}}]");
        user.write("shaman/repo", "deb [trusted=yes] file:/srv/k ./");
        User.Running shaman =
                user.start(List.of("python3", "-u", "-m", "http.server", "-b", "127.0.0.1", "-d", "shaman"));
        shaman.awaitOut("Serving");
        user.write(
                ".teuthology.yaml",
                "{ssh_key: ~/key, test_user: tester, shaman: {endpoint: 'http://127.0.0.1:8000/'}}");

        User.Result run = user.loligo(job(
                "",
                "kernel: {branch: distro, hwe: true, client: {branch: testing}, mds: {tag: v6.1}}\ntasks: [nop: ]"));

        assertThat(run.exited(0).err()).contains("runs the kernel", "no node has the role 'mds'");
        assertThat(shaman.err()).containsPattern("project=kernel&flavor=default&distros=\\S+&ref=testing");
        assertThat(network.on(0, "dpkg-query -Wf '${Package}' 'linux-image-probe*'; ls /etc/apt/sources.list.d"))
                .isEqualTo("linux-image-probe");
    }
}

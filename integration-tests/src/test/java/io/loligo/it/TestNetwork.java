package io.loligo.it;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Hosts with a real sshd, each in network and mount namespaces of its own, on a bridge in another. Each sees this
 * machine's files through an overlay, so nothing that it changes is changed here. The user moves to the bridge.
 */
final class TestNetwork implements AutoCloseable {
    private static final String HOST = """
            mount -t tmpfs tmpfs "$0"
            mkdir "$0/upper" "$0/work" "$0/root"
            mount -t overlay overlay -o "lowerdir=/,upperdir=$0/upper,workdir=$0/work" "$0/root"
            for shared in /proc /dev /sys "$1"; do mkdir -p "$0/root$shared"; mount --rbind "$shared" "$0/root$shared"; done
            for own in run root; do mount -t tmpfs -o mode=755 tmpfs "$0/root/$own"; done
            mkdir "$0/root/run/sshd" "$0/root/run/systemd" "$0/root/old"
            touch "$0/root/run/systemd/container"
            hostname "${0##*/}"
            cd "$0/root"
            pivot_root . old
            exec /usr/sbin/sshd -D -e -f /dev/null -h "$1/key" -o "AuthorizedKeysFile=$1/key.pub" -o StrictModes=no -o PidFile=none -o MaxStartups=50
            """;

    final List<String> addresses = new ArrayList<>();

    private final List<Process> processes = new ArrayList<>();
    private final Set<Path> namespaces = new HashSet<>();

    TestNetwork(User user, int hosts) throws IOException, InterruptedException {
        assumeTrue(OpenSshServer.LOGIN.equals("root"), "only root can make these namespaces");
        Stream.of("sshd", "ip", "iptables").forEach(Programs::required);
        Programs.run("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", user.home + "/key");
        user.write(".teuthology.yaml", "{ssh_key: ~/key, test_user: root}");
        User.Running hub = start(
                user,
                "unshare",
                "--net",
                "sh",
                "-ec",
                "ip link set lo up; ip link add hub type bridge; ip addr add 192.0.2.1/24 dev hub; ip link set hub up; echo listening >&2; exec sleep infinity");
        List<String> inHub = List.of(
                "nsenter", "--net", "--target", Long.toString(hub.process().pid()));
        for (int number = 0; number < hosts; number++) {
            Path layers = Files.createDirectory(user.home.resolve("host" + number));
            long pid = start(
                            user,
                            "unshare",
                            "--net",
                            "--mount",
                            "--uts",
                            "sh",
                            "-ec",
                            HOST,
                            layers.toString(),
                            user.home.toString())
                    .process()
                    .pid();
            addresses.add("192.0.2." + (10 + number));
            Programs.run(
                    "sh",
                    "-ec",
                    "%1$s ip link add port%2$d type veth peer name eth0 netns %3$d; %1$s ip link set port%2$d master hub up;"
                                    .formatted(String.join(" ", inHub), number, pid)
                            + " nsenter --net --target %d sh -ec 'ip link set lo up; ip addr add %s/24 dev eth0; ip link set eth0 up'"
                                    .formatted(pid, addresses.get(number)));
        }
        user.prefix = inHub;
    }

    /** Lets {@link User#call} reach the hosts. This JVM cannot enter their network, so each connection goes through a proxy. */
    void admitCalls(User user) throws IOException {
        user.write(
                ".ssh/config",
                "ProxyCommand %s bash -c 'exec 3<>/dev/tcp/%%h/%%p; cat <&0 >&3 & exec cat <&3'\n"
                        .formatted(String.join(" ", user.prefix)));
    }

    private User.Running start(User user, String... command) throws IOException {
        User.Running running = user.start(List.of(command));
        running.awaitErr("listening");
        processes.add(running.process());
        namespaces.add(
                Files.readSymbolicLink(Path.of("/proc/" + running.process().pid() + "/ns/net")));
        return running;
    }

    /** Gives each host a login that is not root but may use sudo, as on a cloud, and makes that the site's. */
    void addLogin(User user, String login) throws IOException, InterruptedException {
        Programs.required("sudo");
        // sshd reads the key as that login.
        Files.setPosixFilePermissions(user.home, PosixFilePermissions.fromString("rwx--x--x"));
        for (int host = 0; host < addresses.size(); host++) {
            on(
                    host,
                    "useradd -m -s /bin/bash -p '*' %1$s; echo '%1$s ALL=(ALL) NOPASSWD:ALL' >/etc/sudoers.d/test; echo %2$s host%3$d >>/etc/hosts"
                            .formatted(login, addresses.get(host), host));
        }
        user.write(".teuthology.yaml", "{ssh_key: ~/key, test_user: " + login + "}");
    }

    /** Makes the flat apt repository that {@code -Dloligo.debs} names each host's only one. */
    void useGivenPackages() throws IOException, InterruptedException {
        for (int host = 0; host < addresses.size(); host++) {
            on(
                    host,
                    "rm -rf /etc/apt/sources.list.d/* /var/lib/apt/lists/*; echo 'deb [trusted=yes] file:"
                            + System.getProperty("loligo.debs") + " ./' >/etc/apt/sources.list");
        }
    }

    String hosts() {
        return String.join(" ", addresses);
    }

    /** Not through SSH, so it works whatever the firewall says. */
    String on(int host, String script) throws IOException, InterruptedException {
        return Programs.run(
                "nsenter",
                "--net",
                "--mount",
                "--target",
                Long.toString(processes.get(host + 1).pid()),
                "bash",
                "-c",
                script);
    }

    /** Ends every process in its namespaces. */
    @Override
    public void close() {
        ProcessHandle.allProcesses()
                .filter(process -> {
                    try {
                        return namespaces.contains(
                                Files.readSymbolicLink(Path.of("/proc/" + process.pid() + "/ns/net")));
                    } catch (IOException e) {
                        return false;
                    }
                })
                .forEach(ProcessHandle::destroyForcibly);
    }
}

package io.loligo.it;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Some OpenSSH servers, in the user's inventory as machines of the type "small". */
final class TestLab implements AutoCloseable {
    final List<OpenSshServer> servers = new ArrayList<>();

    private final User user;

    TestLab(User user, int machines, String site) throws IOException, InterruptedException {
        this.user = user;
        Programs.run(Programs.required("ssh-keygen"), "-q", "-t", "ed25519", "-N", "", "-f", user.home + "/key");
        user.write(
                ".teuthology.yaml",
                "ssh_key: ~/key\ntest_user: %s\ndefault_machine_type: small\n%s".formatted(OpenSshServer.LOGIN, site));
        while (servers.size() < machines) {
            add();
        }
        if (machines > 0) {
            user.call("inventory add -m small "
                            + servers.stream()
                                    .map(server -> "127.0.0.1:" + server.port)
                                    .collect(joining(" ")))
                    .exited(0);
        }
    }

    /** One more that lets the user in, but is not in the inventory. */
    OpenSshServer add() throws IOException, InterruptedException {
        OpenSshServer server = new OpenSshServer(user.home.resolve("host" + servers.size()));
        server.admit(user.home.resolve("key"));
        servers.add(server);
        return server;
    }

    @Override
    public void close() {
        servers.forEach(OpenSshServer::close);
    }
}

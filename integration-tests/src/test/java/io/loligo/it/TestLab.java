package io.loligo.it;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Some OpenSSH servers, in the user's inventory as machines of the type "small". */
final class TestLab implements AutoCloseable {
    final List<OpenSshServer> servers = new ArrayList<>();

    TestLab(User user, int machines, String site) throws IOException, InterruptedException {
        for (int number = 0; number < machines; number++) {
            servers.add(new OpenSshServer(user.home.resolve("host" + number)));
            servers.get(number).admit(servers.get(0).clientKey);
        }
        user.write(
                ".teuthology.yaml",
                "ssh_key: %s\ntest_user: %s\ndefault_machine_type: small\n%s"
                        .formatted(servers.get(0).clientKey, OpenSshServer.LOGIN, site));
        user.loligo("inventory add -m small "
                        + servers.stream()
                                .map(server -> "127.0.0.1:" + server.port)
                                .collect(joining(" ")))
                .exited(0);
    }

    @Override
    public void close() {
        servers.forEach(OpenSshServer::close);
    }
}

package io.loligo.runner.ssh;

import io.loligo.provisioner.SshAddress;
import java.util.List;

/**
 * How to get into a machine.
 *
 * @param hostKeys the keys that it may show, as {@code type base64}; with none, the first that it shows is pinned
 */
public record Route(SshAddress address, List<Identity> identities, List<String> hostKeys) {
    Route pinnedTo(String hostKey) {
        return new Route(address, identities, List.of(hostKey));
    }
}

package io.loligo.runner.remote.ssh;

import io.loligo.provisioner.SshAddress;
import java.util.List;
import java.util.Optional;

/**
 * How to get into a machine.
 *
 * @param credentials in the order in which they are tried
 * @param hostKeys the keys that it may show, as {@code type base64}; with none, the first that it shows is pinned
 * @param via the jump host
 */
public record Route(SshAddress address, List<Credential> credentials, List<String> hostKeys, Optional<Route> via) {
    public Route withHostKeys(List<String> keys) {
        return new Route(address, credentials, keys, via);
    }
}

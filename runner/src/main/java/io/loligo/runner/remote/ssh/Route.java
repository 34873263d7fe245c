package io.loligo.runner.remote.ssh;

import io.loligo.provisioner.SshAddress;
import java.util.List;
import java.util.Optional;

/**
 * How to log in to a machine.
 *
 * @param credentials in the order in which they are tried
 * @param via the jump host
 */
public record Route(
        SshAddress address, List<Credential> credentials, HostTrust trust, Optional<Route> via, RouteOptions options) {
    /** With no host keys, the first that the machine shows is pinned. */
    public Route(SshAddress address, List<Credential> credentials, List<String> hostKeys, Optional<Route> via) {
        this(address, credentials, HostTrust.of(hostKeys), via, RouteOptions.NONE);
    }

    /** The keys that the machine may show, as {@code type base64}. */
    public List<String> hostKeys() {
        return trust.keys();
    }

    public Route withHostKeys(List<String> keys) {
        return withTrust(HostTrust.of(keys));
    }

    public Route withTrust(HostTrust other) {
        return new Route(address, credentials, other, via, options);
    }

    public Route withCredentials(List<Credential> others) {
        return new Route(address, others, trust, via, options);
    }

    /** A jump host takes the place of a proxy command. */
    public Route through(Optional<Route> jumpHost) {
        return jumpHost.isEmpty()
                ? this
                : new Route(address, credentials, trust, jumpHost, options.withProxy(Optional.empty()));
    }
}

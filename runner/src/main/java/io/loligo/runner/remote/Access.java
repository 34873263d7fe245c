package io.loligo.runner.remote;

import io.loligo.provisioner.Machine;
import io.loligo.runner.remote.ssh.Identity;
import io.loligo.runner.remote.ssh.Route;
import io.loligo.runner.remote.ssh.Ssh;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * How to get from a job's machines to nodes.
 *
 * @param timeout for a machine that is powered on to answer and finish booting
 */
public record Access(Ssh ssh, Function<Machine, Route> routes, Duration timeout) {
    /** A lab has other machines, and a person at a terminal wants an answer, so neither waits long for a silent host. */
    Duration shortPatience() {
        return Collections.min(List.of(timeout, Duration.ofSeconds(10)));
    }

    /** For machines that were made with this key. */
    public static Access withKey(Ssh ssh, Identity identity, Optional<Route> jumpHost, Duration timeout) {
        return new Access(ssh, machine -> new Route(machine.ssh(), List.of(identity), List.of(), jumpHost), timeout);
    }
}

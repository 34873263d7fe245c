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
 * How to log in to a job's machines.
 *
 * @param timeout how long a powered-on machine may take to answer and finish booting
 * @param openLogins finds a login that is open already, which a job then shares instead of logging in
 */
public record Access(
        Ssh ssh,
        Function<Machine, Route> routes,
        Duration timeout,
        Function<Machine, Optional<AdminConnection>> openLogins) {
    public Access(Ssh ssh, Function<Machine, Route> routes, Duration timeout) {
        this(ssh, routes, timeout, any -> Optional.empty());
    }

    public Access sharing(Function<Machine, Optional<AdminConnection>> logins) {
        return new Access(ssh, routes, timeout, logins);
    }

    /**
     * A short retry period for a host that does not answer, since a lab has other machines and a user at a terminal is
     * waiting.
     */
    Duration shortTimeout() {
        return Collections.min(List.of(timeout, Duration.ofSeconds(10)));
    }

    /** Returns the access to machines that were created with this key. */
    public static Access withKey(Ssh ssh, Identity identity, Optional<Route> jumpHost, Duration timeout) {
        return new Access(ssh, machine -> new Route(machine.ssh(), List.of(identity), List.of(), jumpHost), timeout);
    }
}

package io.loligo.runner.remote.ssh;

import io.loligo.runner.task.InfrastructureFailure;

/** Something stands in the way of a login that no waiting will change, such as a host name that does not exist. */
public final class CannotEverLogIn extends InfrastructureFailure {
    public CannotEverLogIn(String message) {
        super(message);
    }
}

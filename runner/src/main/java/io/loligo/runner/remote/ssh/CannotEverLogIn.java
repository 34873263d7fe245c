package io.loligo.runner.remote.ssh;

import io.loligo.runner.task.InfrastructureFailure;

/** A login failure that retrying cannot fix, such as a host name that does not exist. */
public final class CannotEverLogIn extends InfrastructureFailure {
    public CannotEverLogIn(String message) {
        super(message);
    }
}

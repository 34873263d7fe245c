package io.loligo.runner.remote.ssh;

import io.loligo.runner.task.InfrastructureFailure;

/** The host answered, and accepted no key. */
public final class LoginRefused extends InfrastructureFailure {
    LoginRefused(String message) {
        super(message);
    }
}

package io.loligo.runner.ssh;

import io.loligo.provisioner.UnavailableException;

/** The host answered, and accepted no key. */
public final class LoginRefused extends UnavailableException {
    LoginRefused(String message) {
        super(message);
    }
}

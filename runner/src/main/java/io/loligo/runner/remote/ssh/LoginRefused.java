package io.loligo.runner.remote.ssh;

import io.loligo.provisioner.SshAddress;
import io.loligo.runner.task.InfrastructureFailure;

/** The host answered, and accepted no key. */
public final class LoginRefused extends InfrastructureFailure {
    private final SshAddress server;

    LoginRefused(SshAddress server, String message) {
        super(message);
        this.server = server;
    }

    /** False if it was a jump host that refused. */
    public boolean isFrom(SshAddress address) {
        return server.equals(address);
    }
}

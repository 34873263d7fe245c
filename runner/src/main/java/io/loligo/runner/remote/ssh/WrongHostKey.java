package io.loligo.runner.remote.ssh;

import io.loligo.provisioner.SshAddress;
import io.loligo.runner.task.InfrastructureFailure;

/** The host presented a key other than the expected one. Retrying will not help. */
public final class WrongHostKey extends InfrastructureFailure {
    public WrongHostKey(SshAddress address, String shown, String expectedBy) {
        super("The host key of " + address + " is not the one " + expectedBy + ": it showed " + shown
                + ". Either the machine was reinstalled, or another one answers in its place.");
    }
}

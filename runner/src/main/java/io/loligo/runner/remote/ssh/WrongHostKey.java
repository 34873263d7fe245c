package io.loligo.runner.remote.ssh;

import io.loligo.provisioner.SshAddress;
import io.loligo.runner.task.InfrastructureFailure;

/** Whatever answered is not the machine that was meant. Trying again is no remedy. */
public final class WrongHostKey extends InfrastructureFailure {
    public WrongHostKey(SshAddress address, String shown, String expectedBy) {
        super("The host key of " + address + " is not the one " + expectedBy + ": it showed " + shown
                + ". Either the machine was reinstalled, or another one answers in its place.");
    }
}

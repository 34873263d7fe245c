package io.loligo.runner.ssh;

import io.loligo.provisioner.SshAddress;
import io.loligo.provisioner.UnavailableException;

/** Whatever answered is not the machine that was meant. Trying again is no remedy. */
public final class WrongHostKey extends UnavailableException {
    public WrongHostKey(SshAddress address, String shown, String expectedBy) {
        super("The host key of " + address + " is not the one " + expectedBy + ": it showed " + shown
                + ". Either the machine was reinstalled, or another one answers in its place.");
    }
}

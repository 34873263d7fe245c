package io.loligo.provisioner;

/** A machine's power. Its disks are not touched. */
public interface PowerSwitch {
    /** With no shutdown. Returns once the machine has stopped. */
    void off() throws InterruptedException;

    /** Does nothing to a machine that is on. Returns before the machine has booted. */
    void on() throws InterruptedException;
}

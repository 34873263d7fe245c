package io.loligo.provisioner;

/** Switches a machine's power off and on. Its disks are preserved. */
public interface PowerSwitch {
    /** Cuts the power without a shutdown, and returns once the machine has stopped. */
    void off() throws InterruptedException;

    /** Powers the machine on, unless it already is. Returns without waiting for the boot. */
    void on() throws InterruptedException;
}

package io.loligo.runner.machines;

import io.loligo.provisioner.Machine;
import io.loligo.provisioner.MachineHistory;
import java.util.List;

/** Returns a machine to the state that it had before its first job. Each method throws if the machine cannot be used. */
public interface MachineCleaner {
    /** Notes the machine's state, and returns a digest of it. */
    String recordBaseline(Machine machine, String hostKey) throws InterruptedException;

    /** Returns how the machine still differs from its baseline. Empty if it is clean. */
    List<String> clean(Machine machine, MachineHistory history) throws InterruptedException;

    /** For clean machines that have just changed their security group. Returns when they reach each other. */
    void awaitNetwork(List<Machine> machines) throws InterruptedException;

    /** This process is done with the machine. */
    void forget(Machine machine);
}

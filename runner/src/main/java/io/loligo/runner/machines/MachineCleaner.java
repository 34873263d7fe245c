package io.loligo.runner.machines;

import io.loligo.provisioner.Machine;
import io.loligo.provisioner.MachineHistory;
import java.util.List;

/**
 * Returns a machine to the state that it had before its first job. Each method throws if the machine cannot be used.
 */
public interface MachineCleaner {
    /** Records the machine's state as its baseline, and returns a digest of that state. */
    String recordBaseline(Machine machine, String hostKey) throws InterruptedException;

    /** Starts to connect in the background. If the machine cannot be reached, {@link #clean} reports that. */
    default void connectEarly(Machine machine, MachineHistory history) {}

    /** Cleans the machine, and returns how it still differs from its baseline. The list is empty if it is clean. */
    List<String> clean(Machine machine, MachineHistory history) throws InterruptedException;

    /** Waits until machines that have just changed their security group can reach each other. */
    void awaitNetwork(List<Machine> machines) throws InterruptedException;

    /** Frees what this process holds for the machine, such as its connection. */
    void forget(String machineId);
}

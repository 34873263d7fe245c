package io.loligo.provisioner;

import java.util.List;
import java.util.Optional;

/** The machines that one job holds, until they are destroyed or kept for a later teardown. */
public interface Lease {
    /** The empty lease, for a job that has no roles and so needs no machines. */
    Lease NOTHING = () -> List.of();
    /** Returns the machines in the order of the request. They are powered on, but SSH may not answer yet. */
    List<Machine> machines();

    /**
     * Returns the machine's host keys, as {@code type base64}, from a source that an attacker on the network cannot
     * forge, or an empty list if there is no such source. Call this after the machine has finished booting.
     */
    default List<String> hostKeys(Machine machine) throws InterruptedException {
        return List.of();
    }

    default Optional<String> console(Machine machine) throws InterruptedException {
        return Optional.empty();
    }

    /** Returns advice for the user on what to change if the machine's address is unreachable. */
    default Optional<String> adviceIfUnreachable(Machine machine) {
        return Optional.empty();
    }

    /** Returns the machine's power switch, or empty if Loligo cannot control its power. */
    default Optional<PowerSwitch> power(Machine machine) {
        return Optional.empty();
    }

    /**
     * Prevents the machine from being used for another job. The default does nothing, which is right when each job gets
     * new machines.
     */
    default void markUnfit(Machine machine, String reason) {}

    /**
     * Returns the fencing token of the machine's lock, if it has one. Once the machine has been cleaned under a greater
     * token, it rejects this job's commands.
     */
    default Optional<Long> fence(Machine machine) {
        return Optional.empty();
    }

    /** Returns the jobs that ran on the machine before this one, each as {@code RUN/ID}. */
    default List<String> servedBefore(Machine machine) {
        return List.of();
    }

    /**
     * Records that the machine is ready for the job's tasks, and which host key it presented. A reusable machine must
     * later be restored to this state.
     */
    default void markPrepared(Machine machine, String hostKey) throws InterruptedException {}

    /** Whether the machines are reused ones, which are cleaned or destroyed before another job gets them. */
    default boolean cleansMachines() {
        return false;
    }

    /**
     * Records that the job passed. Returns whether the machines will be reused, in which case the caller must call
     * {@link #handOver}.
     */
    default boolean markPassed() {
        return false;
    }

    /** Cleans the machines for the next job, and destroys any that cannot be cleaned. */
    default void handOver(Provisioner.Notices notices) throws InterruptedException {
        destroy();
    }

    /** Leaves the machines running. Later jobs may destroy them when they need the capacity. */
    default void keep() throws InterruptedException {}

    /** Destroys the machines and their volumes, and returns once they are confirmed to be gone. */
    default void destroy() throws InterruptedException {}
}

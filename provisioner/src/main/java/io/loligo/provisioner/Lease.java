package io.loligo.provisioner;

import java.util.List;
import java.util.Optional;

/** A job's machines, until they are destroyed or left to a later teardown. */
public interface Lease {
    /** For a job with no roles. */
    Lease NOTHING = () -> List.of();
    /** In the order of the request. They are powered on, but SSH may not answer yet. */
    List<Machine> machines();

    /**
     * The machine's host keys, as {@code type base64}, from a source that someone on the network cannot forge. Empty if
     * there is no such source. To be called once the machine has finished booting.
     */
    default List<String> hostKeys(Machine machine) throws InterruptedException {
        return List.of();
    }

    default Optional<String> console(Machine machine) throws InterruptedException {
        return Optional.empty();
    }

    /** What to change if the machine's address cannot be reached at all. */
    default Optional<String> adviceIfUnreachable(Machine machine) {
        return Optional.empty();
    }

    /** Empty for a machine whose power Loligo cannot switch. */
    default Optional<PowerSwitch> power(Machine machine) {
        return Optional.empty();
    }

    /** Keeps the machine from serving another job. That needs nothing where each job gets new machines. */
    default void markUnfit(Machine machine, String reason) {}

    /** The number of its lock. Once the machine has been cleaned under a greater one, it refuses this job's commands. */
    default Optional<Long> fence(Machine machine) {
        return Optional.empty();
    }

    /** The jobs that the machine served before this one, each as {@code RUN/ID}. */
    default List<String> servedBefore(Machine machine) {
        return List.of();
    }

    /** The machine is ready for the job's tasks, and has shown this host key. A reusable machine must later look as it does now. */
    default void markPrepared(Machine machine, String hostKey) throws InterruptedException {}

    /** The job has passed. Returns whether the machines will serve another job, and so need {@link #handOver}. */
    default boolean markPassed() {
        return false;
    }

    /** Cleans the machines for the next job, and destroys those that cannot be made clean. */
    default void handOver(Provisioner.Notices notices) throws InterruptedException {
        destroy();
    }

    /** Leaves the machines running, and lets later jobs destroy them when they need the room. */
    default void keep() throws InterruptedException {}

    /** Returns once the machines and their volumes are seen to be gone. */
    default void destroy() throws InterruptedException {}
}

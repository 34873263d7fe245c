package io.loligo.runner.store;

import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * A machine of the lab, or a slot for a virtual one.
 *
 * @param target the host's SSH address, in the form that a job's targets use
 */
public record Host(
        String name,
        String target,
        Optional<String> hostKey,
        Traits traits,
        boolean up,
        String description,
        Optional<Slot> slot,
        Optional<Lock> lock) {
    /** The properties by which jobs select a host. Each may be empty. */
    public record Traits(String machineType, String osType, String osVersion, String arch, List<String> labels) {}

    /** Where a virtual machine is created. The hypervisor is a libvirt URI, or an alias of one. */
    public record Slot(String hypervisor, Optional<String> mac) {}

    /**
     * A lock on a host.
     *
     * @param holder the process whose lease keeps the lock; empty for a person's lock, which does not expire
     * @param fence a fencing token, greater than that of every earlier lock on this host
     */
    public record Lock(String owner, Instant since, Optional<String> holder, long fence) {}

    public long fence() {
        return lock.map(Lock::fence).orElse(0L);
    }

    public boolean isLockedBy(String owner) {
        return lock.filter(held -> held.owner.equals(owner)).isPresent();
    }

    public boolean servesAJob() {
        return lock.flatMap(Lock::holder).isPresent();
    }

    public Host reached(String newTarget, Optional<String> key, Traits seen) {
        return new Host(name, newTarget, key, seen, up, description, slot, lock);
    }
}

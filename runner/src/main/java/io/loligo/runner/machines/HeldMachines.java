package io.loligo.runner.machines;

import io.loligo.provisioner.Machine;
import io.loligo.provisioner.MachineHistory;
import io.loligo.provisioner.MachineShape;
import io.loligo.provisioner.ReusableMachine;
import io.loligo.provisioner.RunMark;
import java.time.Instant;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The reusable machines that this process holds, and what each is doing. */
final class HeldMachines {
    private final Map<Held, State> states = new LinkedHashMap<>();

    private enum State {
        BUSY,
        /** The machine's job has passed, and the machine is being cleaned. */
        RETURNING,
        IDLE
    }

    /** A held machine, and the run that it is marked with. */
    static final class Held {
        final ReusableMachine handle;
        final RunMark run;
        volatile MachineHistory history;
        private volatile Instant idleSince = Instant.MIN;

        private Held(ReusableMachine handle, RunMark run, MachineHistory history) {
            this.handle = handle;
            this.run = run;
            this.history = history;
        }

        Machine machine() {
            return handle.machine();
        }

        boolean servesAny(Collection<MachineShape> wanted) {
            return wanted.stream().anyMatch(handle.shape()::serves);
        }

        void markCleaned(Instant now) {
            idleSince = now;
        }

        boolean isIdleSince(Instant time) {
            return !idleSince.isAfter(time);
        }
    }

    synchronized Held addBusy(ReusableMachine handle, RunMark run, MachineHistory history) {
        Held held = new Held(handle, run, history);
        states.put(held, State.BUSY);
        return held;
    }

    synchronized void markReturning(Held held) {
        states.replace(held, State.RETURNING);
    }

    synchronized void markIdle(Held held, Instant now) {
        held.markCleaned(now);
        states.replace(held, State.IDLE);
    }

    /** Makes a machine idle again when the job that took it did not start. Its idle time is not reset. */
    synchronized void putBack(Held held) {
        states.replace(held, State.IDLE);
    }

    synchronized void remove(Held held) {
        states.remove(held);
    }

    /** Takes the smallest idle machine that fits. Ties go to the most recently used, so that the others can expire. */
    synchronized Optional<Held> takeIdle(RunMark run, MachineShape wanted) {
        Optional<Held> best = idleFor(run, wanted)
                .min(Comparator.comparing((Held held) -> held.handle.shape(), MachineShape.BY_SIZE)
                        .thenComparing(held -> held.idleSince, Comparator.reverseOrder()));
        best.ifPresent(held -> states.put(held, State.BUSY));
        return best;
    }

    /** Stops holding the idle machines that match, and returns them. */
    synchronized List<Held> removeIdle(Predicate<Held> which) {
        List<Held> removed = in(State.IDLE).filter(which).toList();
        removed.forEach(states::remove);
        return removed;
    }

    synchronized boolean holds(String machineId) {
        return states.keySet().stream().anyMatch(held -> held.machine().id().equals(machineId));
    }

    synchronized long countReturning(Collection<MachineShape> wanted) {
        return in(State.RETURNING).filter(held -> held.servesAny(wanted)).count();
    }

    synchronized boolean servesAny(Collection<MachineShape> wanted) {
        return states.keySet().stream().anyMatch(held -> held.servesAny(wanted));
    }

    synchronized boolean hasIdle(RunMark run, Collection<MachineShape> wanted) {
        return wanted.stream().anyMatch(shape -> idleFor(run, shape).findAny().isPresent());
    }

    synchronized boolean areAllIdle() {
        return states.values().stream().allMatch(State.IDLE::equals);
    }

    private Stream<Held> idleFor(RunMark run, MachineShape wanted) {
        return in(State.IDLE)
                .filter(held -> held.run.equals(run) && held.handle.shape().serves(wanted));
    }

    private Stream<Held> in(State state) {
        return states.keySet().stream().filter(held -> states.get(held) == state);
    }
}

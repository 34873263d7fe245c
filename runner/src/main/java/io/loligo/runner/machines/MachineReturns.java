package io.loligo.runner.machines;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.loligo.facets.Words;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Concurrently;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Takes back a reusable machine: cleans it for the next job, offers it to other runs, keeps it, or deletes it. */
final class MachineReturns {
    private static final int MAX_DIFFERENCES = 3;

    final PendingReleases pending = new PendingReleases();
    private final HeldMachines held;
    private final MachineCleaner cleaner;
    private final Reuse settings;
    private final Pacing pacing;
    private final Queue<Instant> expiries = new ConcurrentLinkedQueue<>();

    MachineReturns(HeldMachines held, MachineCleaner cleaner, Reuse settings, Pacing pacing) {
        this.held = held;
        this.cleaner = cleaner;
        this.settings = settings;
        this.pacing = pacing;
    }

    /** Cleans the machine, or deletes it if cleaning fails. Returns whether it is clean. */
    boolean cleanOrDelete(HeldMachines.Held machine, Provisioner.Notices notices) throws InterruptedException {
        List<String> differences;
        try {
            differences = machine.history.baseline().isEmpty()
                    ? List.of("its first state is not known")
                    : cleaner.clean(machine.machine(), machine.history);
        } catch (UnavailableException e) {
            differences = List.of("it could not be cleaned. " + Words.cause(e).replaceAll("\\.$", ""));
        }
        if (!differences.isEmpty()) {
            delete(machine);
            notices.evicted(
                    List.of(machine.machine().id()),
                    machine.machine().name() + " was deleted instead of being reused: "
                            + differences.stream().limit(MAX_DIFFERENCES).collect(Collectors.joining("; "))
                            + (differences.size() > MAX_DIFFERENCES ? "; and more." : "."));
        }
        return differences.isEmpty();
    }

    void delete(HeldMachines.Held machine) throws InterruptedException {
        stopHolding(machine, machine.handle.lease()::destroy);
    }

    void keep(HeldMachines.Held machine) throws InterruptedException {
        stopHolding(machine, () -> machine.handle.keep(machine.history));
    }

    /** Offers or deletes the idle machines that match, as the settings say. Returns whether there were any. */
    @CanIgnoreReturnValue
    boolean releaseIdle(Predicate<HeldMachines.Held> which, Provisioner.Notices notices) throws InterruptedException {
        List<HeldMachines.Held> idle = held.removeIdle(which);
        Optional<Instant> until = Optional.of(pacing.now().plus(settings.idleTime()))
                .filter(any -> settings.afterwards() == Reuse.Afterwards.OFFER_FOR_IDLE_TIME && !idle.isEmpty());
        boolean deletes = settings.afterwards() == Reuse.Afterwards.DELETE;
        Queue<String> done = new ConcurrentLinkedQueue<>();
        until.ifPresent(expiries::add);
        try {
            each(idle, machine -> {
                stopHolding(
                        machine,
                        deletes ? machine.handle.lease()::destroy : () -> machine.handle.offer(machine.history, until));
                done.add(machine.machine().id());
            });
        } finally {
            if (deletes && !done.isEmpty()) {
                notices.evicted(List.copyOf(done), "Deleted " + Words.count(done.size(), "idle machine") + ".");
            }
            until.ifPresent(end -> notices.idle(List.copyOf(done), end));
        }
        return !idle.isEmpty();
    }

    List<Instant> expiries() {
        return List.copyOf(expiries);
    }

    /** Returns whether one of this process's offers has expired since the last call. */
    boolean takeExpiry() {
        return expiries.removeIf(pacing.now()::isAfter);
    }

    /**
     * Runs the step on all machines in parallel. An {@code UnavailableException} does not stop the other steps, and the
     * first is rethrown at the end.
     */
    void each(List<HeldMachines.Held> machines, Concurrently.Step<HeldMachines.Held> step) throws InterruptedException {
        Queue<UnavailableException> failures = new ConcurrentLinkedQueue<>();
        pacing.atOnce(machines, machine -> {
            try {
                step.apply(machine);
            } catch (UnavailableException e) {
                failures.add(e);
            }
        });
        if (!failures.isEmpty()) {
            throw failures.remove();
        }
    }

    /**
     * Stops holding a machine and runs {@code release}. If the cloud is unavailable, the machine is deleted later: when
     * a job lacks quota, or when the run ends.
     */
    private void stopHolding(HeldMachines.Held machine, Concurrently.Action release) throws InterruptedException {
        held.remove(machine);
        cleaner.forget(machine.machine().id());
        try {
            release.run();
        } catch (UnavailableException e) {
            pending.deleteLater(machine.run, machine.handle.lease());
            throw e;
        }
    }
}

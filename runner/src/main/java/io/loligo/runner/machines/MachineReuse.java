package io.loligo.runner.machines;

import static java.util.stream.Collectors.toSet;

import io.loligo.facets.Words;
import io.loligo.provisioner.Availability;
import io.loligo.provisioner.Lease;
import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.MachineShape;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.Reservation;
import io.loligo.provisioner.ReusableMachines;
import io.loligo.provisioner.RunMark;
import io.loligo.provisioner.UnavailableException;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Gives jobs the machines of earlier jobs, and boots only what is missing. Within a run a machine passes from job to
 * job in memory. Between runs it is offered and claimed through the cloud.
 */
public final class MachineReuse {
    /** After this long without a job, a machine is offered to other runs. */
    private static final Duration HELD_IDLE = Duration.ofSeconds(30);

    private static final Duration QUOTA_TIMEOUT = Duration.ofHours(2);
    private static final Duration RETRY_PAUSE = Duration.ofSeconds(2);

    private static final String BEING_CLEANED = "machines that are being cleaned";

    final ReusableMachines cloud;
    final MachineCleaner cleaner;
    final Pacing pacing;
    final HeldMachines held = new HeldMachines();
    final MachineReturns returns;
    private final Reuse settings;
    private final Set<JobKey> wantFresh = ConcurrentHashMap.newKeySet();

    private record JobKey(RunMark run, int job) {}

    public MachineReuse(ReusableMachines cloud, MachineCleaner cleaner, Reuse settings, Pacing pacing) {
        this.cloud = cloud;
        this.cleaner = cleaner;
        this.settings = settings;
        this.pacing = pacing;
        this.returns = new MachineReturns(held, cleaner, settings, pacing);
    }

    /** Starts to log in to the machines that were kept for the jobs of a rerun. */
    void connectToKeptMachines() throws InterruptedException {
        Set<String> kept = keptMachines();
        if (!kept.isEmpty()) {
            cloud.offers().stream()
                    .filter(offer -> kept.contains(offer.machineId()))
                    .forEach(this::connectEarly);
        }
    }

    private Set<String> keptMachines() {
        return settings.keptFor().values().stream().flatMap(List::stream).collect(toSet());
    }

    /** A login changes nothing on the machine, so it need not wait until the machine has been claimed. */
    void connectEarly(ReusableMachines.Offer offer) {
        cloud.machineOf(offer).ifPresent(machine -> cleaner.connectEarly(machine, offer.history()));
    }

    Availability reserve(MachineRequest request, boolean mayEvict, Provisioner.Notices notices)
            throws InterruptedException {
        Allocation allocation = new Allocation(this, request);
        Optional<Availability.Shortage> shortage = fill(allocation, request, mayEvict, notices);
        if (shortage.isPresent()) {
            return shortage.get();
        }
        return new Availability.Reserved(new Reservation() {
            @Override
            public Lease acquire(Provisioner.Progress progress) throws InterruptedException {
                Optional<Lease> lease = allocation.obtain(progress);
                return lease.isPresent() ? lease.get() : retryAllocation(request, progress);
            }

            @Override
            public void cancel() {
                allocation.cancel();
            }
        });
    }

    /** Retries the allocation for a job that has started, but lost its machines or quota to another run. */
    private Lease retryAllocation(MachineRequest request, Provisioner.Progress progress) throws InterruptedException {
        Instant deadline = pacing.now().plus(QUOTA_TIMEOUT);
        for (boolean told = false; pacing.now().isBefore(deadline); pacing.pause(RETRY_PAUSE)) {
            Allocation allocation = new Allocation(this, request);
            Optional<Availability.Shortage> shortage = fill(allocation, request, true, progress);
            Optional<Lease> lease = shortage.isEmpty() ? allocation.obtain(progress) : Optional.empty();
            if (lease.isPresent()) {
                return lease.get();
            } else if (shortage.isPresent() && !told) {
                progress.waiting(shortage.get().what());
                told = true;
            }
        }
        throw new UnavailableException(
                "Gave up after waiting " + Words.duration(QUOTA_TIMEOUT) + " for quota. Free some, or have it raised.");
    }

    /** Finds a machine or quota for every node. If that fails, cancels the allocation and returns the shortage. */
    private Optional<Availability.Shortage> fill(
            Allocation allocation, MachineRequest request, boolean mayEvict, Provisioner.Notices notices)
            throws InterruptedException {
        Optional<Availability.Shortage> shortage;
        try {
            boolean needsFresh = wantFresh.contains(new JobKey(request.run(), request.job()));
            shortage = needsFresh ? Optional.empty() : takeUsed(allocation, request, notices);
            if (shortage.isEmpty() && !allocation.missing().isEmpty()) {
                shortage = book(allocation, needsFresh, mayEvict, notices);
            }
        } catch (InterruptedException | RuntimeException e) {
            allocation.cancel();
            throw e;
        }
        if (shortage.isPresent()) {
            allocation.cancel();
            Availability.Outlook outlook = shortage.get().outlook();
            // Release idle machines: another run may be waiting for them while it holds the rest of the quota.
            if (outlook == Availability.Outlook.UNKNOWN
                    || (outlook != Availability.Outlook.SOON && held.areAllIdle())) {
                // An offered machine can be claimed back. Deletion is final, so delay it in case the shortage passes.
                Instant since = pacing.now()
                        .minus(settings.afterwards() == Reuse.Afterwards.DELETE ? HELD_IDLE : Duration.ZERO);
                returns.releaseIdle(idle -> idle.isIdleSince(since), notices);
            }
        }
        return shortage;
    }

    /**
     * Takes idle and offered machines. Returns a shortage if the job should wait for machines that are being cleaned,
     * which is far quicker than a boot.
     */
    private Optional<Availability.Shortage> takeUsed(
            Allocation allocation, MachineRequest request, Provisioner.Notices notices) throws InterruptedException {
        List<String> keptForIt = settings.keptFor().getOrDefault(request.job(), List.of());
        if (!keptForIt.isEmpty()) {
            allocation.takeOffers(cloud.offers().stream()
                    .filter(offer -> keptForIt.contains(offer.machineId()))
                    .sorted(Comparator.comparingInt(offer -> keptForIt.indexOf(offer.machineId())))
                    .toList());
        }
        // Count before taking, or a machine whose cleaning ends between the two calls would be missed.
        long returning = held.countReturning(allocation.missing());
        allocation.takeIdle();
        List<MachineShape> missing = allocation.missing();
        if (missing.isEmpty()) {
            return Optional.empty();
        } else if (returning > 0) {
            return Optional.of(new Availability.Shortage(
                    BEING_CLEANED,
                    returning >= missing.size() ? Availability.Outlook.SOON : Availability.Outlook.WHEN_JOBS_END));
        } else if (settings.afterwards() != Reuse.Afterwards.DELETE) {
            returns.releaseIdle(idle -> !idle.run.equals(request.run()) && idle.servesAny(missing), notices);
        }
        allocation.takeOffers(cloud.offers().stream()
                .filter(ReusableMachines.Offer::clean)
                .sorted(Comparator.comparing(ReusableMachines.Offer::shape, MachineShape.BY_SIZE))
                .toList());
        return Optional.empty();
    }

    private Optional<Availability.Shortage> book(
            Allocation allocation, boolean needsFresh, boolean mayEvict, Provisioner.Notices notices)
            throws InterruptedException {
        Optional<Availability.Shortage> shortage = allocation.book(false, notices);
        if (shortage.filter(lack -> lack.outlook() != Availability.Outlook.SOON).isEmpty()) {
            return shortage;
        } else if (!needsFresh && allocation.couldTakeIdle()) {
            // The machine became idle while the cloud was being asked. Making room would delete it, only to boot its
            // like.
            return Optional.of(new Availability.Shortage(BEING_CLEANED, Availability.Outlook.SOON));
        }
        return makeRoom(mayEvict, notices) || mayEvict ? allocation.book(mayEvict, notices) : shortage;
    }

    /**
     * Frees quota for a job that no idle machine fits, by retrying failed releases and, with {@code mayEvict},
     * releasing the idle machines. Returns whether anything was released.
     */
    boolean makeRoom(boolean mayEvict, Provisioner.Notices notices) throws InterruptedException {
        boolean deleted = returns.pending.retry(notices);
        return (mayEvict && returns.releaseIdle(any -> true, notices)) || deleted;
    }

    /** Whether some machine that exists could serve one of the request's nodes, now or after its present job. */
    boolean hasMachinesFor(MachineRequest request) throws InterruptedException {
        List<MachineShape> wanted = cloud.shapes(request);
        return held.servesAny(wanted)
                || cloud.offers().stream()
                        .anyMatch(offer -> offer.clean() && wanted.stream().anyMatch(offer.shape()::serves));
    }

    /** Makes a retry of the job boot new machines, so that reuse cannot be the cause of a second failure. */
    void wantFreshMachinesFor(MachineRequest request) {
        wantFresh.add(new JobKey(request.run(), request.job()));
    }

    /**
     * Releases machines that have been idle too long. Call it periodically, or they would stay up during a long job.
     */
    void releaseUnused(Provisioner.Notices notices) throws InterruptedException {
        Duration limit = settings.afterwards() == Reuse.Afterwards.DELETE
                ? settings.idleTime()
                : Collections.min(List.of(HELD_IDLE, settings.idleTime()));
        Instant since = pacing.now().minus(limit);
        returns.releaseIdle(idle -> idle.isIdleSince(since), notices);
        if (returns.takeExpiry()) {
            cloud.removeExpired(notices);
        }
    }

    /** Returns the times at which this process's offered machines expire, unless a run claims them first. */
    public List<Instant> expiries() {
        return returns.expiries();
    }

    void finish(RunMark run, Provisioner.Notices notices) throws InterruptedException {
        keptMachines().forEach(cleaner::forget);
        returns.releaseIdle(idle -> idle.run.equals(run), notices);
        wantFresh.removeIf(job -> job.run.equals(run));
    }
}

package io.loligo.runner.app;

import io.loligo.runner.machines.Reuse;
import io.loligo.runner.plan.PlannedJob;
import io.loligo.runner.store.MachineCost;
import io.loligo.runner.store.Store;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * An estimate of the machine time of some jobs, from earlier runs. A job that has never run counts as the average of
 * the jobs that have.
 */
public record MachineTime(MachineCost cost, int knownJobs) {
    static MachineTime of(List<PlannedJob> jobs, Store store, Optional<Reuse> reuse, int jobsAtOnce) {
        Map<String, MachineCost> usual = new HashMap<>();
        jobs.stream()
                .map(job -> job.job().description())
                .distinct()
                .forEach(description ->
                        store.costs().usual(description).ifPresent(cost -> usual.put(description, cost)));
        MachineCost average = usual.values().stream()
                .reduce(MachineCost.NONE, MachineCost::plus)
                .times(1.0 / Math.max(1, usual.size()));
        MachineCost fresh = jobs.stream()
                .map(job -> usual.getOrDefault(job.job().description(), average)
                        .times(job.nodes().size()))
                .reduce(MachineCost.NONE, MachineCost::plus);
        return new MachineTime(
                reuse.filter(any -> !usual.isEmpty())
                        .map(settings -> withReuse(fresh, jobs, settings, jobsAtOnce))
                        .orElse(fresh),
                (int) jobs.stream()
                        .filter(job -> usual.containsKey(job.job().description()))
                        .count());
    }

    /**
     * Adjusts the estimate for reuse. It assumes boots only for the largest jobs that run at once, and that each of
     * those machines may then wait out its idle time.
     */
    private static MachineCost withReuse(MachineCost fresh, List<PlannedJob> jobs, Reuse reuse, int jobsAtOnce) {
        List<Integer> sizes = jobs.stream()
                .map(job -> job.nodes().size())
                .sorted(Comparator.reverseOrder())
                .toList();
        int booted = sizes.stream()
                .limit(Math.max(1, jobsAtOnce))
                .mapToInt(size -> size)
                .sum();
        int uses = sizes.stream().mapToInt(size -> size).sum();
        Duration waiting = reuse.afterwards() == Reuse.Afterwards.OFFER_FOR_IDLE_TIME
                ? reuse.idleTime().multipliedBy(booted)
                : Duration.ZERO;
        return new MachineCost(
                fresh.times(booted / (double) Math.max(1, uses)).boot(),
                fresh.work(),
                fresh.idle().plus(waiting));
    }
}

package io.loligo.runner.app;

import static java.util.stream.Collectors.toSet;

import io.loligo.runner.plan.PlannedJob;
import io.loligo.runner.store.Store;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What some jobs would cost, going by earlier runs. A job that has never run counts as the average of those that have. */
public record MachineTime(double hours, int knownJobs) {
    public static MachineTime of(List<PlannedJob> jobs, Store store) {
        Map<String, Duration> usual = store.jobs()
                .usualMachineTimes(
                        jobs.stream().map(job -> job.job().description()).collect(toSet()));
        double average = usual.values().stream()
                .mapToDouble(Duration::toMillis)
                .average()
                .orElse(0);
        double millis = jobs.stream()
                .mapToDouble(job -> job.nodes().size()
                        * Optional.ofNullable(usual.get(job.job().description()))
                                .map(time -> (double) time.toMillis())
                                .orElse(average))
                .sum();
        return new MachineTime(millis / 3_600_000, (int) jobs.stream()
                .filter(job -> usual.containsKey(job.job().description()))
                .count());
    }
}

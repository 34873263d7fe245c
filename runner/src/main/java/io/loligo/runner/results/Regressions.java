package io.loligo.runner.results;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Lists;
import io.loligo.facets.Words;
import io.loligo.runner.Status;
import io.loligo.runner.findings.Findings;
import io.loligo.runner.store.StoredJob;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.apache.commons.statistics.distribution.TDistribution;

/**
 * The declared metrics of a run that got worse. Each is tested against its own earlier values with a one-sided
 * prediction interval.
 *
 * @param unjudged how many metrics have too few earlier values to be tested
 */
public record Regressions(List<Regression> found, int unjudged) {
    /** How many earlier runs count. */
    static final int HISTORY = 30;

    /** The probability that a metric which did not change is flagged. */
    private static final double FALSE_ALARMS = 0.04;

    /** A relative change below this is never flagged, however steady the metric has been. */
    private static final double SMALLEST_CHANGE = 0.01;

    private record Sample(String run, double value, Status status) {}

    static boolean canBeIn(RunJobs run) {
        return run.jobs().stream()
                .anyMatch(job -> job.findings().metrics().values().stream()
                        .anyMatch(metric -> metric.better().isPresent()));
    }

    /**
     * Compares each metric with its level in the run {@code baseline}, or else with its latest steady level.
     *
     * @param earlier the earlier runs, newest first
     */
    public static Regressions of(RunJobs run, List<RunJobs> earlier, Optional<String> baseline) {
        ListMultimap<List<String>, Sample> history = samples(Lists.reverse(earlier));
        ListMultimap<List<String>, Sample> current = samples(List.of(run));
        List<Regression> found = new ArrayList<>();
        Set<List<String>> seen = new HashSet<>();
        int unjudged = 0;
        for (StoredJob job : run.jobs()) {
            for (Map.Entry<String, Findings.Metric> metric :
                    job.findings().metrics().entrySet()) {
                List<String> key = List.of(job.description(), metric.getKey());
                if (metric.getValue().better().isEmpty() || !current.containsKey(key) || !seen.add(key)) {
                    continue;
                }
                // A failed job may have measured only part of the work, so its values are no baseline for a job that
                // passed.
                List<Sample> before = history.get(key).stream()
                        .filter(sample -> sample.status == Status.PASS || job.status() != Status.PASS)
                        .toList();
                int anchor = Lists.transform(before, Sample::run).lastIndexOf(baseline.orElse(""));
                if (before.size() < Levels.MIN_VALUES || (baseline.isPresent() && anchor < 0)) {
                    unjudged++;
                } else {
                    judge(job, metric.getKey(), metric.getValue().better().get(), current.get(key), before, anchor)
                            .ifPresent(found::add);
                }
            }
        }
        return new Regressions(found, unjudged);
    }

    private static ListMultimap<List<String>, Sample> samples(List<RunJobs> runs) {
        ListMultimap<List<String>, Sample> samples = ArrayListMultimap.create();
        runs.stream()
                .flatMap(run -> run.jobs().stream())
                .filter(job -> job.status() != Status.DEAD)
                .forEach(job -> job.findings()
                        .metrics()
                        .forEach((name, metric) -> samples.put(
                                List.of(job.description(), name),
                                new Sample(job.run(), metric.value(), job.status()))));
        return samples;
    }

    private static Optional<Regression> judge(
            StoredJob job, String name, Findings.Better better, List<Sample> now, List<Sample> before, int anchor) {
        // The noise of a time or a rate grows with its size, so noise is measured on the logarithms of the values.
        boolean relative = Stream.concat(now.stream(), before.stream()).allMatch(sample -> sample.value > 0);
        ToDoubleFunction<Sample> scaled = sample -> relative ? Math.log(sample.value) : sample.value;
        Levels levels = new Levels(before.stream().mapToDouble(scaled).toArray());
        Levels.Level level = anchor < 0 ? levels.settled() : levels.containing(anchor);
        double value = now.stream().mapToDouble(scaled).average().orElseThrow();
        double sign = better == Findings.Better.LOWER ? 1 : -1;
        double margin = TDistribution.of(levels.degreesOfFreedom()).inverseSurvivalProbability(FALSE_ALARMS)
                * levels.noise()
                * Math.sqrt(1.0 / now.size() + 1.0 / level.size());
        double change = relative ? Math.expm1(value - level.mean()) : value - level.mean();
        // A value cannot fall by more than 100%, so the margin of a very noisy metric is capped below that.
        margin = relative && sign < 0 ? Math.min(margin, -Math.expm1(-2 * margin)) : margin;
        boolean worse = sign * change > Math.max(margin, SMALLEST_CHANGE * (relative ? 1 : Math.abs(level.mean())))
                && (anchor < 0 || sign * (value - scaled.applyAsDouble(before.get(anchor))) > 0);
        double usual = relative ? Math.exp(level.mean()) : level.mean();
        return worse
                ? Optional.of(new Regression(
                        job,
                        name,
                        relative ? Math.exp(value) : value,
                        usual,
                        levels.noise() * (relative ? usual : 1),
                        before.size()))
                : Optional.empty();
    }

    public List<Regression> of(StoredJob job) {
        return found.stream()
                .filter(each -> each.job().description().equals(job.description()))
                .toList();
    }

    /** Says how many metrics could not be judged, if any. */
    public Optional<String> caveat() {
        return Optional.of(Words.count(unjudged, "metric") + " cannot be judged yet: that takes " + Levels.MIN_VALUES
                        + " earlier values.")
                .filter(any -> unjudged > 0);
    }
}

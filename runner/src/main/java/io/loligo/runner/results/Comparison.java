package io.loligo.runner.results;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toMap;

import com.google.common.collect.Sets;
import io.loligo.runner.Status;
import io.loligo.runner.findings.TestCase;
import io.loligo.runner.store.StoredJob;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What changed between two runs. Jobs are matched by description, and if several share a description, the worst result
 * counts.
 */
public record Comparison(RunJobs first, RunJobs second, Map<Kind, List<Change>> changes, Regressions regressions) {
    public enum Kind {
        BROKE("Broke"),
        FIXED("Fixed"),
        FAILS_DIFFERENTLY("Fails differently"),
        STILL_FAILS("Still fails"),
        UNDECIDED("Dead or unfinished in one of the runs"),
        ADDED("Only in the second run"),
        REMOVED("Only in the first run"),
        STILL_PASSES("Still passes");

        private final String title;

        Kind(String title) {
            this.title = title;
        }

        public String title() {
            return title;
        }
    }

    /**
     * One job in both runs, or in one of them.
     *
     * @param brokenCases the test cases that fail in the second run, and did not in the first
     * @param fixedCases the test cases that failed in the first run, and pass in the second
     */
    public record Change(
            Optional<StoredJob> before, Optional<StoredJob> after, List<String> brokenCases, List<String> fixedCases) {
        /** Returns the job to show: a failed one if there is any, and the second run's before the first's. */
        public StoredJob job() {
            return after.filter(StoredJob::isFailure)
                    .or(() -> before.filter(StoredJob::isFailure))
                    .or(() -> after)
                    .or(() -> before)
                    .orElseThrow();
        }
    }

    public static Comparison of(RunSource firstSource, RunSource secondSource) {
        RunJobs first = firstSource.run();
        RunJobs second = secondSource.run();
        Map<String, StoredJob> before = worst(first.jobs());
        Map<String, StoredJob> after = worst(second.jobs());
        Map<Kind, List<Change>> changes = new EnumMap<>(Kind.class);
        Stream.of(Kind.values()).forEach(kind -> changes.put(kind, new ArrayList<>()));
        Stream.concat(after.keySet().stream(), before.keySet().stream())
                .distinct()
                .map(description -> change(
                        first,
                        Optional.ofNullable(before.get(description)),
                        second,
                        Optional.ofNullable(after.get(description))))
                .forEach(change -> requireNonNull(changes.get(kind(change))).add(change));
        return new Comparison(first, second, changes, regressions(firstSource, secondSource));
    }

    private static Change change(RunJobs first, Optional<StoredJob> before, RunJobs second, Optional<StoredJob> after) {
        if (before.isEmpty()
                || after.isEmpty()
                || before.get().findings().counts().failed()
                                + after.get().findings().counts().failed()
                        == 0) {
            return new Change(before, after, List.of(), List.of());
        }
        Set<String> failedBefore = names(first.cases().apply(before.get()).all(), TestCase.Status.FAIL);
        List<TestCase> now = second.cases().apply(after.get()).all();
        Set<String> failedNow = names(now, TestCase.Status.FAIL);
        return new Change(
                before,
                after,
                List.copyOf(Sets.difference(failedNow, failedBefore)),
                List.copyOf(
                        Sets.difference(Sets.intersection(failedBefore, names(now, TestCase.Status.PASS)), failedNow)));
    }

    private static Set<String> names(List<TestCase> cases, TestCase.Status status) {
        return cases.stream()
                .filter(each -> each.status() == status)
                .map(TestCase::name)
                .collect(Collectors.toCollection(LinkedHashSet::new));
    }

    /**
     * Finds the metrics that got worse. Two values do not show a metric's noise, so the history of both runs is used as
     * well.
     */
    private static Regressions regressions(RunSource first, RunSource second) {
        Map<String, RunJobs> others = new HashMap<>();
        if (Regressions.canBeIn(second.run())) {
            Stream.of(first, second)
                    .flatMap(source -> source.earlier().apply(Regressions.HISTORY).stream())
                    .forEach(run -> others.put(run.name(), run));
        }
        others.remove(second.run().name());
        others.put(first.run().name(), first.run());
        return Regressions.of(
                second.run(),
                others.values().stream()
                        .sorted(Comparator.comparing(
                                        (RunJobs each) -> each.run().startedAt())
                                .reversed())
                        .toList(),
                Optional.of(first.run().name()));
    }

    public List<Change> of(Kind kind) {
        return requireNonNull(changes.get(kind));
    }

    private static Map<String, StoredJob> worst(List<StoredJob> jobs) {
        Comparator<StoredJob> badness =
                Comparator.comparingInt(job -> List.of(Status.PASS, Status.FAIL).indexOf(job.status()));
        return jobs.stream()
                .collect(toMap(StoredJob::description, job -> job, BinaryOperator.maxBy(badness), LinkedHashMap::new));
    }

    private static Kind kind(Change change) {
        if (change.before.isEmpty() || change.after.isEmpty()) {
            return change.before.isEmpty() ? Kind.ADDED : Kind.REMOVED;
        }
        StoredJob before = change.before.get();
        StoredJob after = change.after.get();
        return switch (before.status().word() + " " + after.status().word()) {
            case "pass pass" -> Kind.STILL_PASSES;
            case "pass fail" -> Kind.BROKE;
            case "fail pass" -> Kind.FIXED;
            case "fail fail" ->
                Symptom.keys(Symptom.of(before)).equals(Symptom.keys(Symptom.of(after)))
                        ? Kind.STILL_FAILS
                        : Kind.FAILS_DIFFERENTLY;
            default -> Kind.UNDECIDED;
        };
    }
}

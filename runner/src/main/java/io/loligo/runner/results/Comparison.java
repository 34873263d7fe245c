package io.loligo.runner.results;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toMap;

import io.loligo.runner.Status;
import io.loligo.runner.store.StoredJob;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BinaryOperator;
import java.util.stream.Stream;

/** What changed between two runs. Jobs are matched by description; of several with one description, the worst counts. */
public record Comparison(Map<Kind, List<Change>> changes) {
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

    /** At least one of the two is there. */
    public record Change(Optional<StoredJob> before, Optional<StoredJob> after) {
        /** The one whose reason tells most. */
        public StoredJob job() {
            return after.filter(StoredJob::isFailure)
                    .or(() -> before.filter(StoredJob::isFailure))
                    .or(() -> after)
                    .or(() -> before)
                    .orElseThrow();
        }
    }

    public static Comparison of(List<StoredJob> first, List<StoredJob> second) {
        Map<String, StoredJob> before = worst(first);
        Map<String, StoredJob> after = worst(second);
        Map<Kind, List<Change>> changes = new EnumMap<>(Kind.class);
        Stream.of(Kind.values()).forEach(kind -> changes.put(kind, new ArrayList<>()));
        Stream.concat(after.keySet().stream(), before.keySet().stream())
                .distinct()
                .map(description -> new Change(
                        Optional.ofNullable(before.get(description)), Optional.ofNullable(after.get(description))))
                .forEach(change -> requireNonNull(changes.get(kind(change))).add(change));
        return new Comparison(changes);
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
                Signature.of(before.detail()).equals(Signature.of(after.detail()))
                        ? Kind.STILL_FAILS
                        : Kind.FAILS_DIFFERENTLY;
            default -> Kind.UNDECIDED;
        };
    }
}

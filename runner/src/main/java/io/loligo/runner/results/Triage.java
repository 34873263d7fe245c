package io.loligo.runner.results;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toSet;

import com.google.common.base.Suppliers;
import io.loligo.runner.Status;
import io.loligo.runner.store.StoredJob;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The one analysis behind the page, the terminal and the mail. */
public final class Triage {
    /** How many earlier runs count. */
    public static final int HISTORY = 20;

    /** How often a run whose failures are all random may have a suspect named. */
    private static final double FALSE_ALARMS = 0.025;

    private final List<StoredJob> jobs;
    private final List<List<StoredJob>> earlier;
    private final Map<String, String> signatures = new HashMap<>();

    private Triage(List<StoredJob> jobs, List<List<StoredJob>> earlier) {
        this.jobs = jobs;
        this.earlier = earlier;
    }

    /**
     * New groups come first, and larger ones before smaller.
     *
     * @param earlier the jobs of earlier runs of the suite, newest run first
     */
    public static List<FailureGroup> of(List<StoredJob> jobs, List<List<StoredJob>> earlier) {
        return new Triage(jobs, earlier).groups();
    }

    private List<FailureGroup> groups() {
        Map<String, List<StoredJob>> bySignature = bySignature(jobs);
        List<Map<String, List<StoredJob>>> before =
                earlier.stream().map(this::bySignature).toList();
        List<Set<String>> passed = Stream.concat(Stream.of(jobs), earlier.stream())
                .map(run -> run.stream()
                        .filter(job -> job.status() == Status.PASS)
                        .map(StoredJob::description)
                        .collect(toSet()))
                .toList();
        Map<String, List<Suspect>> suspects = suspects(bySignature);
        List<FailureGroup> groups = new ArrayList<>();
        bySignature.forEach((key, members) -> {
            List<List<StoredJob>> seen = Stream.concat(
                            Stream.of(members), before.stream().map(run -> run.getOrDefault(key, List.of())))
                    .toList();
            Map.Entry<FailureGroup.Label, String> label = label(seen, passed);
            groups.add(new FailureGroup(
                    signature(members.get(0)),
                    members,
                    label.getKey(),
                    label.getValue(),
                    suspects.getOrDefault(key, List.of())));
        });
        groups.sort(Comparator.comparing(FailureGroup::label)
                .thenComparing(group -> -group.jobs().size()));
        return groups;
    }

    private Map<String, List<StoredJob>> bySignature(List<StoredJob> run) {
        return run.stream()
                .filter(StoredJob::isFailure)
                .collect(groupingBy(job -> job.status() + signature(job), LinkedHashMap::new, Collectors.toList()));
    }

    private String signature(StoredJob job) {
        return signatures.computeIfAbsent(job.detail(), Signature::of);
    }

    /** Both lists have this run first, and then the earlier ones. */
    private Map.Entry<FailureGroup.Label, String> label(List<List<StoredJob>> seen, List<Set<String>> passed) {
        List<StoredJob> firsts = seen.stream()
                .skip(1)
                .filter(run -> !run.isEmpty())
                .map(run -> run.get(0))
                .toList();
        for (int age = 0; age < seen.size(); age++) {
            for (StoredJob job : seen.get(age)) {
                OptionalInt recovered = IntStream.rangeClosed(0, age)
                        .filter(later -> passed.get(later).contains(job.description()))
                        .max();
                if (recovered.isPresent()) {
                    return Map.entry(
                            FailureGroup.Label.FLAKY,
                            "Job " + job.id() + " of " + name(age) + " ended this way, and the same job passed in "
                                    + (recovered.getAsInt() == age ? "the same run" : name(recovered.getAsInt()))
                                    + ".");
                }
            }
        }
        if (!firsts.isEmpty()) {
            return Map.entry(
                    FailureGroup.Label.KNOWN,
                    (earlier.size() == 1
                                    ? "Seen in the last run, "
                                    : "Seen in " + firsts.size() + " of " + lastRuns() + ", first in ")
                            + firsts.get(firsts.size() - 1).run() + ".");
        }
        StoredJob example = seen.get(0).get(0);
        return Map.entry(
                FailureGroup.Label.NEW,
                earlier.isEmpty()
                        ? "There is no earlier run of this suite."
                        : "Not seen in " + lastRuns() + "."
                                + IntStream.range(1, passed.size())
                                        .filter(age -> passed.get(age).contains(example.description()))
                                        .mapToObj(age -> " Job " + example.id() + " last passed in " + name(age) + ".")
                                        .findFirst()
                                        .orElse(""));
    }

    private String lastRuns() {
        return earlier.size() == 1 ? "the last run" : "the last " + earlier.size() + " runs";
    }

    private String name(int age) {
        return age == 0 ? "this run" : earlier.get(age - 1).get(0).run();
    }

    /** A job that died or never ran says nothing about a test's failure, and one that never ran nothing about a death. */
    private Map<String, List<Suspect>> suspects(Map<String, List<StoredJob>> groups) {
        Map<String, List<Suspect>> found = new HashMap<>();
        long tested =
                groups.values().stream().filter(members -> members.size() > 1).count();
        for (Status kind : List.of(Status.FAIL, Status.DEAD)) {
            List<StoredJob> witnesses = jobs.stream()
                    .filter(job -> job.status().isFinal()
                            && (job.status() != Status.DEAD
                                    || (kind == Status.DEAD && job.startedAt().isPresent())))
                    .toList();
            Supplier<Suspects> suspects = Suppliers.memoize(() -> new Suspects(witnesses));
            groups.forEach((key, members) -> {
                if (members.size() > 1 && members.get(0).status() == kind) {
                    Set<Integer> ids = members.stream().map(StoredJob::id).collect(toSet());
                    BitSet failed = new BitSet();
                    IntStream.range(0, witnesses.size())
                            .filter(index -> ids.contains(witnesses.get(index).id()))
                            .forEach(failed::set);
                    found.put(key, suspects.get().of(failed, FALSE_ALARMS / tested));
                }
            });
        }
        return found;
    }
}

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
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Groups a run's failures by what went wrong. The page, the terminal and the mail all show these groups. */
public final class Triage {
    /** How many earlier runs count. */
    public static final int HISTORY = 20;

    /** The probability that a suspect is named in a run whose failures are all random. */
    private static final double FALSE_ALARMS = 0.025;

    private Triage() {}

    /**
     * Groups the run's failures. New groups come first, and larger groups before smaller ones.
     *
     * @param earlier the earlier runs of the same suite and project, newest first
     */
    public static List<FailureGroup> of(RunJobs run, List<RunJobs> earlier) {
        if (run.jobs().stream().noneMatch(StoredJob::isFailure)) {
            return List.of();
        }
        FailureHistory history =
                new FailureHistory(run, earlier.stream().limit(HISTORY).toList());
        Map<List<String>, List<StoredJob>> bySymptoms = run.jobs().stream()
                .filter(StoredJob::isFailure)
                .collect(groupingBy(
                        job -> Symptom.keys(history.symptoms(job)), LinkedHashMap::new, Collectors.toList()));
        Map<List<String>, List<Suspect>> suspects = suspects(run.jobs(), bySymptoms);
        List<FailureGroup> groups = new ArrayList<>();
        bySymptoms.forEach((key, members) -> {
            FailureHistory.Labelled labelled = history.label(members);
            groups.add(new FailureGroup(
                    Signature.of(members.get(0).detail()),
                    history.symptoms(members.get(0)).stream().map(Symptom::text).toList(),
                    members,
                    labelled.label(),
                    labelled.evidence(),
                    suspects.getOrDefault(key, List.of())));
        });
        groups.sort(Comparator.comparing(FailureGroup::label)
                .thenComparing(group -> -group.jobs().size()));
        return groups;
    }

    /**
     * Finds each group's suspects. Dead jobs are left out of the comparison for a group of failed jobs, and jobs that
     * never started are left out for a group of dead ones.
     */
    private static Map<List<String>, List<Suspect>> suspects(
            List<StoredJob> jobs, Map<List<String>, List<StoredJob>> groups) {
        Map<List<String>, List<Suspect>> found = new HashMap<>();
        long tested =
                groups.values().stream().filter(members -> members.size() > 1).count();
        for (Status kind : List.of(Status.FAIL, Status.DEAD)) {
            List<StoredJob> compared = jobs.stream()
                    .filter(job -> job.status().isFinal()
                            && (job.status() != Status.DEAD
                                    || (kind == Status.DEAD && job.startedAt().isPresent())))
                    .toList();
            Supplier<Suspects> suspects = Suppliers.memoize(() -> new Suspects(compared));
            groups.forEach((key, members) -> {
                if (members.size() > 1 && members.get(0).status() == kind) {
                    Set<Integer> ids = members.stream().map(StoredJob::id).collect(toSet());
                    BitSet failed = new BitSet();
                    IntStream.range(0, compared.size())
                            .filter(index -> ids.contains(compared.get(index).id()))
                            .forEach(failed::set);
                    found.put(key, suspects.get().of(failed, FALSE_ALARMS / tested));
                }
            });
        }
        return found;
    }
}

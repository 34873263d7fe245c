package io.loligo.runner.results;

import static java.util.stream.Collectors.toSet;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.HashMultimap;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.SetMultimap;
import io.loligo.runner.Status;
import io.loligo.runner.findings.TestCase;
import io.loligo.runner.store.StoredJob;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/**
 * Labels a failure as new, known or flaky, from its run and the runs before. A label never claims more than the
 * evidence shows.
 */
final class FailureHistory {
    private final RunJobs now;
    private final List<RunJobs> earlier;
    private final IdentityHashMap<StoredJob, List<Symptom>> symptoms = new IdentityHashMap<>();
    private final Map<List<Object>, List<Symptom>> byContent = new HashMap<>();
    private final IdentityHashMap<StoredJob, Set<String>> passedCases = new IdentityHashMap<>();
    private final ListMultimap<String, Sighting> sightings = ArrayListMultimap.create();
    private final ListMultimap<List<String>, Try> tries = ArrayListMultimap.create();

    /** For each failure reason, the different last lines of output that were seen with it. */
    private final SetMultimap<String, String> lastLines = HashMultimap.create();

    record Labelled(FailureGroup.Label label, String evidence) {}

    /** A job with the run that it belongs to. */
    private record Try(RunJobs run, StoredJob job) {
        /** Returns a key that is equal for tries of the same job on the same code. */
        List<String> key() {
            return List.of(run.code(), job.description(), job.findings().variant());
        }
    }

    private record Sighting(Try in, Symptom symptom) {}

    /** Indexes the failures of all the runs. {@code earlier} has the newest run first. */
    FailureHistory(RunJobs now, List<RunJobs> earlier) {
        this.now = now;
        this.earlier = earlier;
        Stream.concat(Stream.of(now), earlier.stream())
                .forEach(run -> run.jobs().forEach(job -> add(new Try(run, job))));
    }

    private void add(Try each) {
        tries.put(each.key(), each);
        if (each.job.isFailure()) {
            symptoms(each.job).forEach(symptom -> sightings.put(symptom.key(), new Sighting(each, symptom)));
            symptoms(each.job).stream()
                    .filter(Symptom::hasLastLines)
                    .forEach(symptom -> lastLines.put(symptom.message(), symptom.text()));
        }
    }

    /**
     * Returns a job's symptoms. They are cached by content, since many jobs fail with the same text and signatures are
     * slow to compute.
     */
    List<Symptom> symptoms(StoredJob job) {
        return symptoms.computeIfAbsent(
                job,
                any -> byContent.computeIfAbsent(
                        List.of(job.status(), job.detail(), job.output(), job.findings()), content -> Symptom.of(job)));
    }

    /**
     * Labels a group of this run's jobs that have the same symptoms. One new symptom makes the failure new, whatever
     * the others are.
     */
    Labelled label(List<StoredJob> group) {
        List<Symptom> all =
                group.stream().flatMap(job -> symptoms(job).stream()).distinct().toList();
        List<Optional<String>> flaky = all.stream().map(this::proofOfFlakiness).toList();
        List<Symptom> steady = IntStream.range(0, all.size())
                .filter(index -> flaky.get(index).isEmpty())
                .mapToObj(all::get)
                .toList();
        if (steady.isEmpty()) {
            return new Labelled(FailureGroup.Label.FLAKY, flaky.get(0).orElseThrow());
        }
        List<Symptom> unseen = steady.stream()
                .filter(symptom -> earlierRunsWith(symptom).isEmpty())
                .toList();
        return unseen.isEmpty()
                ? new Labelled(FailureGroup.Label.KNOWN, whyKnown(steady.get(0)))
                : new Labelled(
                        FailureGroup.Label.NEW,
                        whyNew(
                                group.get(0),
                                unseen,
                                Set.copyOf(Symptom.keys(all)).size()));
    }

    private Optional<String> proofOfFlakiness(Symptom symptom) {
        for (Sighting seen : sightings.get(symptom.key())) {
            // Flakiness on another revision counts only if the failure is clearly the same one.
            boolean counts =
                    seen.in.run.code().equals(now.code()) || (seen.symptom.equals(symptom) && isDistinctive(symptom));
            Optional<Try> pass = tries.get(seen.in.key()).stream()
                    .filter(other -> counts && passes(other, symptom))
                    .findFirst();
            if (pass.isPresent()) {
                return Optional.of("Job " + seen.in.job.id() + " of " + name(seen.in.run) + " ended this way, and "
                        + (symptom.kind() == Symptom.Kind.CASE ? symptom.text() : "the same job") + " passed in "
                        + (pass.get().run.name().equals(seen.in.run.name())
                                ? "the same run."
                                : name(pass.get().run) + ", on the same revision "
                                        + seen.in.run.run().info().shortRevision() + "."));
            }
        }
        return Optional.empty();
    }

    /**
     * Whether the symptom identifies a cause. The last lines of output may be the same after any bug, so they count
     * only once the same command has been seen to fail with other last lines.
     */
    private boolean isDistinctive(Symptom symptom) {
        return symptom.kind() != Symptom.Kind.REASON
                || (symptom.hasLastLines() && lastLines.get(symptom.message()).size() > 1);
    }

    private boolean passes(Try other, Symptom symptom) {
        if (symptom.kind() != Symptom.Kind.CASE) {
            return other.job.status() == Status.PASS;
        }
        return other.job.findings().failedCases().stream()
                        .noneMatch(each -> each.name().equals(symptom.text()))
                && passedCases
                        .computeIfAbsent(
                                other.job,
                                job -> other.run.cases().apply(job).all().stream()
                                        .filter(each -> each.status() == TestCase.Status.PASS)
                                        .map(TestCase::name)
                                        .collect(toSet()))
                        .contains(symptom.text());
    }

    private List<String> earlierRunsWith(Symptom symptom) {
        return sightings.get(symptom.key()).stream()
                .map(seen -> seen.in.run.name())
                .filter(name -> !name.equals(now.name()))
                .distinct()
                .toList();
    }

    private String whyKnown(Symptom symptom) {
        List<String> runs = earlierRunsWith(symptom);
        boolean sameMessage = sightings.get(symptom.key()).stream()
                .anyMatch(seen -> !seen.in.run.name().equals(now.name()) && seen.symptom.equals(symptom));
        return (earlier.size() == 1
                        ? "Seen in the last run, "
                        : "Seen in " + runs.size() + " of " + lastRuns() + ", first in ")
                + runs.get(runs.size() - 1) + "."
                + (sameMessage ? "" : " The test case had another message then, so the cause may differ.")
                + (isDistinctive(symptom)
                        ? ""
                        : " The evidence is thin: no test case or error message tells one cause from another.")
                + (now.run().info().revision().isEmpty()
                        ? " The run has no revision, so flakiness cannot be judged."
                        : "");
    }

    private String whyNew(StoredJob example, List<Symptom> unseen, int symptomCount) {
        if (earlier.isEmpty()) {
            return "There is no earlier run of this suite.";
        }
        return "Not seen in " + lastRuns()
                + (unseen.size() < symptomCount
                        ? ": " + StringUtils.abbreviate(unseen.get(0).text(), 200)
                        : "") + "."
                + earlier.stream()
                        .filter(run -> run.jobs().stream()
                                .anyMatch(job -> job.status() == Status.PASS
                                        && job.description().equals(example.description())))
                        .findFirst()
                        .map(run -> " Job " + example.id() + " last passed in " + run.name()
                                + (run.run().info().revision().isEmpty()
                                        ? ""
                                        : ", on revision " + run.run().info().shortRevision())
                                + ".")
                        .orElse("");
    }

    private String lastRuns() {
        return earlier.size() == 1 ? "the last run" : "the last " + earlier.size() + " runs";
    }

    private String name(RunJobs run) {
        return run.name().equals(now.name()) ? "this run" : run.name();
    }
}

package io.loligo.runner.investigate;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Finds the choices of a job that its failure needs. It changes one choice at a time in the smallest job that has failed. One
 * failure shows that the choice is not needed. A choice counts as needed after so many passes that chance is unlikely to explain them.
 */
public final class Reduction {
    /** The chance, for each choice, that it is wrongly called needed. */
    private static final double ERROR = 0.005;

    /** After more tries than this with no evidence, the next substitute is taken. */
    private static final int MOST_UNRELATED = 2;

    private final List<Choice> choices;
    private final List<Evidence> seen = new ArrayList<>();

    /** How many tries with no evidence each change, or each set of changes, has had. */
    private final Map<Map<Integer, Integer>, Integer> unrelated = new HashMap<>();

    private final Set<Map<Integer, Integer>> usable = new HashSet<>();
    private FailureRate elsewhere = FailureRate.UNKNOWN;
    private SortedMap<Integer, Integer> smallest = new TreeMap<>();

    /** {@code within} is the place of the choice that holds this one, or -1. That one comes earlier. */
    public record Choice(int within, int substitutes) {}

    /** {@code own} is false for a job of the first run, whose other choices may differ from those of a try. */
    private record Evidence(BitSet kept, boolean failed, boolean own) {}

    public Reduction(List<Choice> choices) {
        this.choices = choices;
    }

    /** For another job of the run, which passed or had the same failure. */
    public void addOtherJob(BitSet shared, boolean failed) {
        seen.add(new Evidence(shared, failed, false));
    }

    void record(SortedMap<Integer, Integer> changes, Observation observation) {
        if (observation.isEvidence()) {
            seen.add(new Evidence(kept(changes), observation == Observation.FAILED, true));
            changes.forEach((choice, place) -> usable.add(Map.of(choice, place)));
            if (observation == Observation.FAILED
                    && kept(changes).cardinality() < kept(smallest).cardinality()) {
                smallest = changes;
            }
            return;
        }
        int weight = observation == Observation.IMPOSSIBLE ? MOST_UNRELATED + 1 : 1;
        unrelated.merge(changes, weight, Integer::sum);
        List<Map<Integer, Integer>> untried = changes.entrySet().stream()
                .<Map<Integer, Integer>>map(change -> Map.of(change.getKey(), change.getValue()))
                .filter(change -> !usable.contains(change))
                .toList();
        if (untried.size() == 1 && changes.size() > 1) {
            unrelated.merge(untried.get(0), weight, Integer::sum);
        }
    }

    /** Empty if no more tries are wanted until the pending ones have ended. */
    Optional<Experiment> next(List<Experiment> pending) {
        List<BitSet> running = pending.stream()
                .filter(Experiment.Variant.class::isInstance)
                .map(each -> kept(((Experiment.Variant) each).changes()))
                .toList();
        FailureRate rate = bestRate();
        int enough = rate.passesRarerThan(ERROR);
        return candidates().stream()
                .map(changes -> {
                    BitSet wanted = kept(changes);
                    return new Candidate(
                            changes,
                            passes(wanted),
                            running.stream()
                                    .filter(other -> agrees(other, kept(smallest), wanted))
                                    .count());
                })
                // One failure would make further tries of the same change a waste, so few are started until some have
                // passed.
                .filter(each -> each.passes + each.running < enough
                        && each.running < Math.max(1, Math.max(each.passes, Math.round(0.5 / rate.expected()))))
                .min(Comparator.comparingLong(each -> each.passes + each.running))
                .map(each -> new Experiment.Variant(each.changes));
    }

    private record Candidate(SortedMap<Integer, Integer> changes, long passes, long running) {}

    /** Where separate failures have each done without a choice, a job without all of those is tried first. */
    private List<SortedMap<Integer, Integer>> candidates() {
        BitSet common = kept(smallest);
        seen.stream().filter(Evidence::failed).forEach(each -> common.and(each.kept));
        BitSet spare = kept(smallest);
        spare.andNot(common);
        Optional<SortedMap<Integer, Integer>> together = without(spare.stream()
                        .filter(choice -> choices.get(choice).within < 0 || common.get(choices.get(choice).within))
                        .toArray())
                .filter(changes ->
                        !spare.isEmpty() && passes(kept(changes)) < bestRate().passesRarerThan(ERROR));
        return together.map(List::of)
                .orElseGet(() -> innermost().stream()
                        .flatMap(choice -> without(choice).stream())
                        .toList());
    }

    /** The smallest failing job, with these choices changed too. Empty if no such job can be run. */
    private Optional<SortedMap<Integer, Integer>> without(int... more) {
        SortedMap<Integer, Integer> changes = new TreeMap<>(smallest);
        for (int choice : more) {
            OptionalInt place = IntStream.range(0, choices.get(choice).substitutes)
                    .filter(each -> {
                        SortedMap<Integer, Integer> alone = new TreeMap<>(smallest);
                        alone.put(choice, each);
                        return (usable.contains(Map.of(choice, each)) || !isGivenUp(Map.of(choice, each)))
                                && !isGivenUp(alone);
                    })
                    .findFirst();
            if (place.isEmpty()) {
                return Optional.empty();
            }
            changes.put(choice, place.getAsInt());
        }
        return Optional.of(changes).filter(any -> !isGivenUp(changes));
    }

    /** A change that has also given passes is only unlucky. */
    private boolean isGivenUp(Map<Integer, Integer> changes) {
        int count = unrelated.getOrDefault(changes, 0);
        BitSet kept = kept(changes);
        return count > MOST_UNRELATED
                && count
                        > MOST_UNRELATED
                                + 2
                                        * seen.stream()
                                                .filter(each -> each.own && each.kept.equals(kept))
                                                .count();
    }

    /** Whether a job with the choices {@code kept} has just the {@code wanted} ones among those of the smallest failing job. */
    private static boolean agrees(BitSet kept, BitSet best, BitSet wanted) {
        BitSet relevant = (BitSet) best.clone();
        relevant.and(kept);
        return relevant.equals(wanted);
    }

    private long passes(BitSet wanted) {
        BitSet best = kept(smallest);
        return seen.stream()
                .filter(each -> !each.failed && agrees(each.kept, best, wanted))
                .count();
    }

    private BitSet kept(Map<Integer, Integer> changes) {
        BitSet kept = new BitSet();
        for (int choice = 0; choice < choices.size(); choice++) {
            int within = choices.get(choice).within;
            kept.set(choice, !changes.containsKey(choice) && (within < 0 || kept.get(within)));
        }
        return kept;
    }

    /** The choices of the smallest failing job that hold no other. A choice that holds a needed one is needed anyway. */
    private List<Integer> innermost() {
        BitSet kept = kept(smallest);
        return kept.stream()
                .filter(choice -> kept.stream().noneMatch(other -> choices.get(other).within == choice))
                .boxed()
                .toList();
    }

    /** Among the tries that had all that the smallest failing job has. */
    FailureRate rate() {
        BitSet best = kept(smallest);
        return seen.stream()
                .filter(each -> each.own && agrees(each.kept, best, best))
                .collect(Collectors.teeing(
                        Collectors.counting(),
                        Collectors.filtering(Evidence::failed, Collectors.counting()),
                        (runs, failures) -> new FailureRate(runs.intValue(), failures.intValue())));
    }

    /** The bisection's tries of bad commits. The better the rate is known, the fewer passes it takes to be sure of a choice. */
    void useRateOf(FailureRate otherTries) {
        elsewhere = otherTries;
    }

    private FailureRate bestRate() {
        FailureRate own = rate();
        return new FailureRate(own.runs() + elsewhere.runs(), own.failures() + elsewhere.failures());
    }

    int choiceCount() {
        return choices.size();
    }

    /** The changes that make the smallest job which has shown the failure. */
    public SortedMap<Integer, Integer> smallest() {
        return smallest;
    }

    public List<Integer> needed() {
        int enough = bestRate().passesRarerThan(ERROR);
        return innermost().stream()
                .filter(choice -> passes(kept(withAlso(choice))) >= enough)
                .toList();
    }

    /** The choices of the smallest failing job that are neither shown to be needed nor shown to be spare. */
    public List<Integer> undecided() {
        List<Integer> needed = needed();
        return innermost().stream().filter(choice -> !needed.contains(choice)).toList();
    }

    private Map<Integer, Integer> withAlso(int choice) {
        Map<Integer, Integer> changes = new TreeMap<>(smallest);
        changes.put(choice, 0);
        return changes;
    }
}

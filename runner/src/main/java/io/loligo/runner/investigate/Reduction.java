package io.loligo.runner.investigate;

import com.google.common.collect.LinkedHashMultiset;
import com.google.common.collect.Multiset;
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
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Finds which of a job's choices of fragments its failure needs. Each try replaces one more choice in the smallest job
 * that has failed. One failure then shows that the choice is not needed, while it counts as needed only after more
 * passes than chance is likely to explain.
 */
public final class Reduction {
    /** The chance, for each choice, that it is wrongly called needed. */
    private static final double ERROR = 0.005;

    /** A substitute is abandoned for the next one after more than this many tries that gave no evidence. */
    private static final int MAX_UNRELATED = 2;

    private final List<Choice> choices;
    /** How often each result has been seen. */
    private final Multiset<Evidence> seen = LinkedHashMultiset.create();

    /** How many tries with no evidence each change, or each set of changes, has had. */
    private final Map<Map<Integer, Integer>, Integer> unrelated = new HashMap<>();

    private final Set<Map<Integer, Integer>> usable = new HashSet<>();
    private FailureRate elsewhere = FailureRate.UNKNOWN;
    private SortedMap<Integer, Integer> smallest = new TreeMap<>();

    /** The choices that the smallest failing job keeps. */
    private BitSet best;

    /**
     * One choice of a fragment. {@code within} is the index of the enclosing choice, which always comes earlier, or -1
     * if there is none.
     */
    public record Choice(int within, int substitutes) {}

    /**
     * The result of a job that kept some of the original choices. {@code own} is false for another job of the original
     * run, whose other choices may differ from those of a try.
     */
    private record Evidence(BitSet kept, boolean failed, boolean own) {}

    public Reduction(List<Choice> choices) {
        this.choices = choices;
        this.best = kept(smallest);
    }

    /** Adds the result of another job of the original run, which passed or had the same failure. */
    public void addOtherJob(BitSet shared, boolean failed) {
        seen.add(new Evidence(shared, failed, false));
    }

    void record(SortedMap<Integer, Integer> changes, Observation observation) {
        if (observation.isEvidence()) {
            seen.add(new Evidence(kept(changes), observation == Observation.FAILED, true));
            changes.forEach((choice, place) -> usable.add(Map.of(choice, place)));
            if (observation == Observation.FAILED && kept(changes).cardinality() < best.cardinality()) {
                smallest = changes;
                best = kept(changes);
            }
            return;
        }
        int weight = observation == Observation.IMPOSSIBLE ? MAX_UNRELATED + 1 : 1;
        unrelated.merge(changes, weight, Integer::sum);
        List<Map<Integer, Integer>> untried = changes.entrySet().stream()
                .<Map<Integer, Integer>>map(change -> Map.of(change.getKey(), change.getValue()))
                .filter(change -> !usable.contains(change))
                .toList();
        if (untried.size() == 1 && changes.size() > 1) {
            unrelated.merge(untried.get(0), weight, Integer::sum);
        }
    }

    /** Returns the next try, or empty if none is wanted until the pending ones have ended. */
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
                                    .filter(other -> agrees(other, wanted))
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

    /**
     * Returns the variants that are worth trying. If separate failures have each lacked some choice, a job that lacks
     * all of those choices is tried first.
     */
    private List<SortedMap<Integer, Integer>> candidates() {
        BitSet common = kept(smallest);
        seen.elementSet().stream().filter(Evidence::failed).forEach(each -> common.and(each.kept));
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

    /**
     * Whether the changes have too many tries with no evidence. Each try that did give evidence raises the limit, since
     * the changes are then usable and were only unlucky.
     */
    private boolean isGivenUp(Map<Integer, Integer> changes) {
        int count = unrelated.getOrDefault(changes, 0);
        if (count <= MAX_UNRELATED) {
            return false;
        }
        BitSet kept = kept(changes);
        return count > MAX_UNRELATED + 2 * count(each -> each.own && each.kept.equals(kept));
    }

    /** Whether, among the choices of the smallest failing job, {@code kept} has exactly the {@code wanted} ones. */
    private boolean agrees(BitSet kept, BitSet wanted) {
        // This is the search's inner loop, and clone() is a slow native call until Java has fully compiled the method.
        BitSet relevant = new BitSet();
        relevant.or(best);
        relevant.and(kept);
        return relevant.equals(wanted);
    }

    private long passes(BitSet wanted) {
        return count(each -> !each.failed && agrees(each.kept, wanted));
    }

    private int count(Predicate<Evidence> which) {
        int count = 0;
        for (Multiset.Entry<Evidence> each : seen.entrySet()) {
            count += which.test(each.getElement()) ? each.getCount() : 0;
        }
        return count;
    }

    private BitSet kept(Map<Integer, Integer> changes) {
        BitSet kept = new BitSet();
        kept.set(0, choices.size());
        changes.keySet().forEach(kept::clear);
        for (int choice = 0; choice < choices.size(); choice++) {
            int within = choices.get(choice).within;
            if (within >= 0 && !kept.get(within)) {
                kept.clear(choice);
            }
        }
        return kept;
    }

    /**
     * Returns the choices of the smallest failing job that enclose no other. A choice that encloses a needed one is
     * needed anyway.
     */
    private List<Integer> innermost() {
        BitSet enclosing = new BitSet();
        best.stream()
                .map(choice -> choices.get(choice).within)
                .filter(within -> within >= 0)
                .forEach(enclosing::set);
        return best.stream().filter(choice -> !enclosing.get(choice)).boxed().toList();
    }

    /** Returns the failure rate among the tries that kept every choice of the smallest failing job. */
    FailureRate rate() {
        Predicate<Evidence> keptAll = each -> each.own && agrees(each.kept, best);
        return new FailureRate(count(keptAll), count(each -> each.failed && keptAll.test(each)));
    }

    /**
     * Adds the bisection's tries of bad commits to the estimate of the rate. The better the rate is known, the fewer
     * passes it takes to be sure of a choice.
     */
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

    /** Returns the choices of the smallest failing job that have not yet been shown to be either needed or unneeded. */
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

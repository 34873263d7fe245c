package io.loligo.runner.investigate;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Seeded cases of the real search, against failures whose cause is planted. The figures are in docs/measurements.md. */
class SearchTest {
    private static final int COMMITS = 256;
    private static final int CASES = 1000;
    private static final Search.Limits UNLIMITED = new Search.Limits(100_000, false, true);

    private static CommitGraph line(int commits) {
        return new CommitGraph(IntStream.range(0, commits).mapToObj(List::of).toList());
    }

    private static Observation draw(SplittableRandom random, boolean bad, double rate, double unrelated) {
        return random.nextDouble() < unrelated
                ? Observation.UNRELATED
                : bad && random.nextDouble() < rate ? Observation.FAILED : Observation.PASSED;
    }

    /** One try at a time. Returns the number of tries. */
    private static int bisect(Bisection search, IntFunction<Observation> world) {
        int tries = 0;
        for (Optional<Experiment> next = search.next(List.of(), false);
                next.isPresent();
                next = search.next(List.of(), false)) {
            int commit = ((Experiment.AtCommit) next.get()).commit();
            search.record(commit, world.apply(commit));
            assertThat(++tries).isLessThan(5000);
        }
        return tries;
    }

    /** Tries end in the order in which they began. Returns their number. */
    private static int run(Search search, int atOnce, Function<Experiment, Observation> world) {
        Deque<Experiment> running = new ArrayDeque<>();
        for (int tries = 0; ; tries++) {
            while (running.size() < atOnce) {
                Optional<Experiment> next = search.next();
                if (next.isEmpty()) {
                    break;
                }
                running.add(next.get());
                search.start(next.get());
            }
            if (running.isEmpty()) {
                return tries;
            }
            search.record(running.getFirst(), world.apply(running.removeFirst()));
            assertThat(tries).isLessThan(5000);
        }
    }

    private record Case(boolean right, int tries, double confidence) {}

    private static List<Case> cases(double rate, double unrelated) {
        CommitGraph graph = line(COMMITS);
        return IntStream.range(0, CASES)
                .parallel()
                .mapToObj(seed -> {
                    SplittableRandom random = new SplittableRandom(seed);
                    int culprit = 1 + random.nextInt(COMMITS);
                    Bisection search = new Bisection(graph);
                    int tries = bisect(search, commit -> draw(random, commit >= culprit, rate, unrelated));
                    return new Case(
                            search.suspects().commits().equals(List.of(culprit)),
                            tries,
                            search.suspects().confidence());
                })
                .toList();
    }

    /** The baseline: a plain bisection that calls a commit good after ten passes. */
    private static Case tenTriesACommit(int seed, double rate) {
        SplittableRandom random = new SplittableRandom(seed);
        int culprit = 1 + random.nextInt(COMMITS);
        int good = 0;
        int bad = COMMITS;
        int tries = 0;
        while (bad - good > 1) {
            int middle = (good + bad) / 2;
            boolean failed = false;
            for (int round = 0; round < 10 && !failed; round++, tries++) {
                failed = draw(random, middle >= culprit, rate, 0) == Observation.FAILED;
            }
            good = failed ? good : middle;
            bad = failed ? middle : bad;
        }
        return new Case(bad == culprit, tries, 1);
    }

    private static double right(List<Case> cases) {
        return 100.0 * cases.stream().filter(Case::right).count() / cases.size();
    }

    private static double tries(List<Case> cases) {
        return cases.stream().mapToInt(Case::tries).average().orElseThrow();
    }

    @ParameterizedTest
    @CsvSource({"1, 99, 16", "0.3, 95, 80", "0.15, 95, 180"})
    void theCulpritIsFoundWithoutKnowingTheRate(double rate, double leastRight, double mostTries) {
        List<Case> quiet = cases(rate, 0);
        List<Case> noisy = cases(rate, 0.05);
        List<Case> baseline = IntStream.range(0, CASES)
                .mapToObj(seed -> tenTriesACommit(seed, rate))
                .toList();
        System.out.printf(
                "FIGURE rate %s: %.1f%% right in %.1f tries; with unrelated failures %.1f%% in %.1f; ten tries a commit %.1f%% in %.1f%n",
                rate, right(quiet), tries(quiet), right(noisy), tries(noisy), right(baseline), tries(baseline));

        assertThat(right(quiet)).isGreaterThanOrEqualTo(leastRight);
        assertThat(tries(quiet)).isLessThanOrEqualTo(mostTries);
        assertThat(right(quiet.stream().filter(each -> each.confidence >= 0.95).toList()))
                .isGreaterThanOrEqualTo(93);
        assertThat(Math.abs(right(noisy) - right(quiet))).isLessThanOrEqualTo(2);
    }

    @Test
    void aCulpritOnAMergedBranchIsFound() {
        // 1 and 2 are on the main line, 3 and 4 on a branch from the good commit, and 5 merges them.
        CommitGraph graph =
                new CommitGraph(List.of(List.of(0), List.of(1), List.of(), List.of(3), List.of(2, 4), List.of(5)));
        Map<Integer, Set<Integer>> badBy = Map.of(2, Set.of(2, 5, 6), 3, Set.of(3, 4, 5, 6), 5, Set.of(5, 6));
        badBy.forEach((culprit, bad) -> {
            Bisection search = new Bisection(graph);
            bisect(search, commit -> bad.contains(commit) ? Observation.FAILED : Observation.PASSED);
            assertThat(search.suspects().commits()).containsExactly(culprit);
        });
    }

    @ParameterizedTest
    @CsvSource({"UNRELATED, 11, '[10, 11, 12, 13]'", "IMPOSSIBLE, 13, '[10, 11, 12, 13]'", "UNRELATED, 20, [20]"})
    void commitsThatCannotBeBuiltLeaveARange(Observation broken, int culprit, String suspects) {
        Bisection search = new Bisection(line(32));
        bisect(
                search,
                commit -> commit >= 10 && commit <= 12
                        ? broken
                        : commit >= culprit ? Observation.FAILED : Observation.PASSED);

        assertThat(search.suspects().commits()).hasToString(suspects);
    }

    @Test
    void bothEndsAreChecked() {
        SplittableRandom random = new SplittableRandom(1);
        Bisection alwaysBad = new Bisection(line(32));
        bisect(alwaysBad, commit -> draw(random, true, 0.3, 0));
        Bisection neverBad = new Bisection(line(32));
        bisect(neverBad, commit -> Observation.PASSED);

        assertThat(alwaysBad.suspects()).isEqualTo(new Bisection.Suspects(List.of(0), 1));
        assertThat(neverBad.hasSeenFailure()).isFalse();
        assertThat(neverBad.fruitlessTries().high()).isBetween(0.045, 0.05);
    }

    private static Reduction sixFacets() {
        return new Reduction(Collections.nCopies(6, new Reduction.Choice(-1, 2)));
    }

    private static Set<Integer> changed(Experiment experiment) {
        return experiment instanceof Experiment.Variant variant
                ? variant.changes().keySet()
                : Set.of();
    }

    @ParameterizedTest
    @CsvSource({"1, 0", "20, 0", "20, 0.05"})
    void twoOfSixFacetsAndTheCommitAreFound(int atOnce, double unrelated) {
        record Found(boolean fragments, boolean commit, int tries) {}
        List<Found> cases = IntStream.range(0, CASES)
                .mapToObj(seed -> {
                    SplittableRandom random = new SplittableRandom(seed);
                    List<Integer> needed = random.ints(0, 6)
                            .distinct()
                            .limit(2)
                            .sorted()
                            .boxed()
                            .toList();
                    int culprit = 1 + random.nextInt(32);
                    Reduction reduction = sixFacets();
                    Bisection bisection = new Bisection(line(32));
                    int tries = run(
                            new Search(
                                    Optional.of(reduction),
                                    Optional.of(bisection),
                                    new Search.Limits(200, false, true)),
                            atOnce,
                            experiment -> draw(
                                    random,
                                    Collections.disjoint(changed(experiment), needed)
                                            && !(experiment instanceof Experiment.AtCommit at && at.commit() < culprit),
                                    0.5,
                                    unrelated));
                    return new Found(
                            reduction.needed().equals(needed)
                                    && reduction.undecided().isEmpty(),
                            bisection.suspects().commits().equals(List.of(culprit)),
                            tries);
                })
                .toList();
        double fragments = 100.0 * cases.stream().filter(Found::fragments).count() / CASES;
        double commit = 100.0 * cases.stream().filter(Found::commit).count() / CASES;
        double meanTries = cases.stream().mapToInt(Found::tries).average().orElseThrow();
        System.out.printf(
                "FIGURE %d at once: fragments %.1f%% right, commit %.1f%%, %.0f tries, %d cases above 100%n",
                atOnce,
                fragments,
                commit,
                meanTries,
                cases.stream().filter(each -> each.tries > 100).count());

        assertThat(fragments).isGreaterThanOrEqualTo(95);
        assertThat(commit).isGreaterThanOrEqualTo(95);
        assertThat(meanTries).isLessThan(100);
    }

    @Test
    void theRunsOtherJobsSaveTries() {
        Reduction reduction = sixFacets();
        for (int job = 0; job < 64; job++) {
            reduction.addOtherJob(BitSet.valueOf(new long[] {job}), (job & 0b101) == 0b101);
        }
        int tries = run(
                new Search(Optional.of(reduction), Optional.empty(), UNLIMITED),
                1,
                experiment -> Collections.disjoint(changed(experiment), Set.of(0, 2))
                        ? Observation.FAILED
                        : Observation.PASSED);

        assertThat(reduction.needed()).containsExactly(0, 2);
        assertThat(tries).as("five repeats, and one try of the smallest job").isEqualTo(6);
    }

    @Test
    void aFailureThatNeedsEitherOfTwoKeepsOne() {
        Reduction reduction = sixFacets();
        run(
                new Search(Optional.of(reduction), Optional.empty(), UNLIMITED),
                20,
                experiment -> changed(experiment).containsAll(Set.of(1, 4)) ? Observation.PASSED : Observation.FAILED);

        assertThat(reduction.needed()).hasSize(1).isSubsetOf(1, 4);
    }

    @Test
    void aSubstituteThatFailsInAnotherWayProvesNothing() {
        Reduction reduction = sixFacets();
        run(
                new Search(Optional.of(reduction), Optional.empty(), UNLIMITED),
                1,
                experiment -> experiment instanceof Experiment.Variant variant
                                && (variant.changes().containsKey(3)
                                        || variant.changes().getOrDefault(5, 1) == 0)
                        ? Observation.UNRELATED
                        : Observation.FAILED);

        assertThat(reduction.needed()).isEmpty();
        assertThat(reduction.undecided()).containsExactly(3);
        assertThat(reduction.smallest()).containsEntry(5, 1);
    }

    @Test
    void theBudgetEndsTheSearch() {
        Search search = new Search(Optional.empty(), Optional.empty(), new Search.Limits(7, false, false));

        assertThat(run(search, 20, experiment -> Observation.PASSED)).isEqualTo(7);
        assertThat(search.isComplete()).isFalse();
        assertThat(new FailureRate(10, 5).low()).isBetween(0.186, 0.188);
        assertThat(new FailureRate(10, 5).high()).isBetween(0.812, 0.814);
    }
}

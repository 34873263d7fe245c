package io.loligo.runner.results;

import io.loligo.runner.store.StoredJob;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Finds the fragments that go with a group's failures. Each fragment and pair is scored with Fisher's exact test. The
 * best is reported only if random failures would seldom give any candidate so good a score.
 */
final class Suspects {
    private static final int MOST = 3;

    /**
     * A pair's p-value must be this many times smaller than any single fragment's, since there are more pairs that can
     * match by chance.
     */
    private static final double PAIR_PENALTY = 10;

    private final int population;
    private final double[] logFactorials;
    private final List<String> names = new ArrayList<>();
    private final List<BitSet> having = new ArrayList<>();

    /** How many candidates cover each number of jobs. */
    private final int[] candidatesBySize;

    /** A fragment or a pair of fragments. For a single fragment, {@code first} equals {@code second}. */
    private record Candidate(int first, int second, BitSet jobs, double score) {}

    Suspects(List<StoredJob> jobs) {
        population = jobs.size();
        logFactorials = new double[population + 1];
        for (int n = 1; n <= population; n++) {
            logFactorials[n] = logFactorials[n - 1] + Math.log(n);
        }
        new Facets(jobs).jobsByFragment().forEach((name, members) -> {
            if (members.cardinality() > 1) {
                names.add(name);
                having.add(members);
            }
        });
        candidatesBySize = new int[population + 1];
        forEachCandidate(
                having.stream().reduce(new BitSet(), Suspects::union),
                (first, second, both) -> candidatesBySize[both.cardinality()]++);
    }

    /**
     * Returns the best candidate, together with any that exactly the same jobs have, and then repeats the search for
     * the failures that remain unexplained.
     */
    List<Suspect> of(BitSet failed, double mostChance) {
        List<Suspect> found = new ArrayList<>();
        BitSet unexplained = (BitSet) failed.clone();
        while (found.size() < MOST && unexplained.cardinality() > 1) {
            List<Candidate> best = best(unexplained);
            double chance =
                    best.isEmpty() ? 1 : chanceOfAny(score(best.get(0).jobs, unexplained), unexplained.cardinality());
            if (chance > mostChance) {
                break;
            }
            best.stream().limit(MOST - found.size()).forEach(each -> found.add(describe(each, failed, chance)));
            unexplained.andNot(best.get(0).jobs);
        }
        return found;
    }

    private List<Candidate> best(BitSet failed) {
        List<Candidate> best = new ArrayList<>();
        forEachCandidate(failed, (first, second, jobs) -> {
            double score = score(jobs, failed) + (first == second ? 0 : Math.log(PAIR_PENALTY));
            if (best.isEmpty() || score < best.get(0).score) {
                best.clear();
            } else if (score > best.get(0).score || !jobs.equals(best.get(0).jobs)) {
                return;
            }
            best.add(new Candidate(first, second, jobs, score));
        });
        return best;
    }

    private interface Visitor {
        void visit(int first, int second, BitSet jobs);
    }

    /**
     * Visits the fragments and pairs that at least one of the given jobs has. A pair is skipped if it covers the same
     * jobs as one of its fragments.
     */
    private void forEachCandidate(BitSet among, Visitor visitor) {
        int[] present = IntStream.range(0, names.size())
                .filter(index -> having.get(index).intersects(among))
                .toArray();
        for (int at = 0; at < present.length; at++) {
            BitSet first = having.get(present[at]);
            visitor.visit(present[at], present[at], first);
            for (int other = at + 1; other < present.length; other++) {
                BitSet second = having.get(present[other]);
                BitSet both = first.intersects(second) ? intersection(first, second) : first;
                if (!both.equals(first) && !both.equals(second) && both.intersects(among)) {
                    visitor.visit(present[at], present[other], both);
                }
            }
        }
    }

    private double score(BitSet jobs, BitSet failed) {
        return logTail(
                jobs.cardinality(),
                failed.cardinality(),
                intersection(jobs, failed).cardinality());
    }

    /**
     * Returns Bonferroni's bound on the chance that any candidate scores this well. Each candidate contributes only the
     * scores that its size allows.
     */
    private double chanceOfAny(double score, int failures) {
        double chance = 0;
        for (int size = 1; size <= population; size++) {
            double tail = Double.NEGATIVE_INFINITY;
            for (int hits = Math.min(size, failures);
                    candidatesBySize[size] > 0 && hits >= Math.max(0, size + failures - population);
                    hits--) {
                double wider = logSum(tail, logChance(size, failures, hits));
                if (wider > score + 1e-9) {
                    break;
                }
                tail = wider;
            }
            chance += candidatesBySize[size] * Math.exp(tail);
        }
        return Math.min(1, chance);
    }

    /**
     * Returns the log probability of at least {@code hits} hits. Logarithms are needed, since the probabilities in a
     * large run are below the smallest double.
     */
    private double logTail(int size, int failures, int hits) {
        double tail = Double.NEGATIVE_INFINITY;
        for (int more = Math.min(size, failures); more >= hits; more--) {
            tail = logSum(tail, logChance(size, failures, more));
        }
        return tail;
    }

    private double logChance(int size, int failures, int hits) {
        return logChoose(size, hits) + logChoose(population - size, failures - hits) - logChoose(population, failures);
    }

    private double logChoose(int n, int k) {
        return logFactorials[n] - logFactorials[k] - logFactorials[n - k];
    }

    private static double logSum(double a, double b) {
        return Math.max(a, b) + Math.log1p(Math.exp(-Math.abs(a - b)));
    }

    private Suspect describe(Candidate candidate, BitSet failed, double chance) {
        int hits = intersection(candidate.jobs, failed).cardinality();
        int size = candidate.jobs.cardinality();
        return new Suspect(
                IntStream.of(candidate.first, candidate.second)
                        .distinct()
                        .mapToObj(names::get)
                        .toList(),
                hits,
                size,
                failed.cardinality() - hits,
                population - size,
                chance);
    }

    private static BitSet intersection(BitSet a, BitSet b) {
        BitSet both = (BitSet) a.clone();
        both.and(b);
        return both;
    }

    private static BitSet union(BitSet into, BitSet more) {
        into.or(more);
        return into;
    }
}

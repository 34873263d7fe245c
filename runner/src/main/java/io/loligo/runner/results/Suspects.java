package io.loligo.runner.results;

import io.loligo.runner.store.StoredJob;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Looks for what a group's jobs share. Each fragment and pair gets Fisher's exact test. The best is named only if
 * random failures would seldom give any of them so good a score.
 */
final class Suspects {
    private static final int MOST = 3;

    /** A pair must be this much more telling than any single fragment, since there are more pairs to be lucky. */
    private static final double PAIR_HANDICAP = 10;

    private final int population;
    private final double[] logFactorials;
    private final List<String> names = new ArrayList<>();
    private final List<BitSet> having = new ArrayList<>();

    /** How many candidates cover each number of jobs. */
    private final int[] candidatesBySize;

    /** A single fragment is the pair of it with itself. */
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

    /** After the best, and those that the same jobs have, it looks for another cause of the remaining failures. */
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
            double score = score(jobs, failed) + (first == second ? 0 : Math.log(PAIR_HANDICAP));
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

    /** The candidates are the fragments and pairs that one of these jobs has. A pair is left out if it says no more than one of its fragments. */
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

    /** Bonferroni's bound, using for each candidate only the scores that its size allows. */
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

    /** Of at least so many hits. Logarithms, since the chances of a large run are below the smallest double. */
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

package io.loligo.facets.suite;

import io.loligo.facets.matrix.Fragment;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Chooses a small set of jobs that covers every pair of fragments that occurs in any job. To bound memory, the
 * candidates are only a random sample plus the first job to contain each pair.
 */
final class PairCover {
    private static final int SAMPLE = 50_000;
    /** The search is repeated with other tie-breaks until about this many pairs have been examined. */
    private static final long EFFORT = 5_000_000;

    private static final int MAX_TRIES = 50;

    private final Random random;
    private final Pairs seen = new Pairs();
    private final List<Candidate> firsts = new ArrayList<>();
    private final List<Candidate> sample = new ArrayList<>();

    private static final class Candidate {
        final long number;
        final int[] items;
        /** How many uncovered pairs this job had when they were last counted. The true number can only have fallen. */
        int gain;

        int tieBreak;

        Candidate(long number, int[] items) {
            this.number = number;
            this.items = items;
        }
    }

    /** A set of pairs. Each item also pairs with itself, so that a job's only fragment is covered too. */
    private static final class Pairs {
        private final List<BitSet> partners = new ArrayList<>();

        int missing(int[] items) {
            int missing = 0;
            for (int first = 0; first < items.length; first++) {
                BitSet known = partnersOf(items[first]);
                for (int second = 0; second <= first; second++) {
                    missing += known.get(items[second]) ? 0 : 1;
                }
            }
            return missing;
        }

        void add(int[] items) {
            for (int first = 0; first < items.length; first++) {
                for (int second = 0; second <= first; second++) {
                    partnersOf(items[first]).set(items[second]);
                }
            }
        }

        private BitSet partnersOf(int item) {
            while (partners.size() <= item) {
                partners.add(new BitSet(0));
            }
            return partners.get(item);
        }
    }

    PairCover(long seed) {
        this.random = new Random(seed);
    }

    /**
     * Adds a job as a candidate; jobs must be numbered from 0. A fragment that its script dropped counts as a different
     * item from the same fragment merged.
     */
    void offer(long number, List<Fragment> fragments, List<Fragment> dropped) {
        Candidate job = new Candidate(
                number,
                fragments.stream()
                        .mapToInt(fragment -> 2 * fragment.rank() + (dropped.contains(fragment) ? 1 : 0))
                        .toArray());
        if (seen.missing(job.items) > 0) {
            seen.add(job.items);
            firsts.add(job);
        } else if (sample.size() < SAMPLE) {
            sample.add(job);
        } else if (random.nextDouble() * number < SAMPLE) {
            sample.set(random.nextInt(SAMPLE), job);
        }
    }

    Set<Long> choose() {
        List<Candidate> all = Stream.concat(firsts.stream(), sample.stream()).toList();
        long pairs = 1
                + all.stream()
                        .mapToLong(job -> (long) job.items.length * job.items.length)
                        .sum();
        List<Candidate> best = firsts;
        for (long tries = Math.min(MAX_TRIES, 1 + EFFORT / pairs); tries > 0; tries--) {
            List<Candidate> chosen = withoutSpares(greedy(all));
            best = chosen.size() <= best.size() ? chosen : best;
        }
        return best.stream().map(job -> job.number).collect(Collectors.toSet());
    }

    /** Repeatedly takes the job that covers the most uncovered pairs. */
    private List<Candidate> greedy(List<Candidate> all) {
        Pairs covered = new Pairs();
        Queue<Candidate> queue = new PriorityQueue<>(
                (a, b) -> a.gain != b.gain ? Integer.compare(b.gain, a.gain) : Integer.compare(a.tieBreak, b.tieBreak));
        for (Candidate job : all) {
            job.gain = covered.missing(job.items);
            job.tieBreak = random.nextInt();
            queue.add(job);
        }
        List<Candidate> chosen = new ArrayList<>();
        for (Candidate job = queue.poll(); job != null; job = queue.poll()) {
            int before = job.gain;
            job.gain = covered.missing(job.items);
            if (job.gain > 0 && job.gain == before) {
                covered.add(job.items);
                chosen.add(job);
            } else if (job.gain > 0) {
                queue.add(job);
            }
        }
        return chosen;
    }

    /** Removes each job whose pairs are all covered by the remaining jobs. */
    private static List<Candidate> withoutSpares(List<Candidate> chosen) {
        Map<Long, Integer> holders = new HashMap<>();
        chosen.forEach(job -> pairsOf(job).forEach(pair -> holders.merge(pair, 1, Integer::sum)));
        List<Candidate> needed = new ArrayList<>();
        for (Candidate job : chosen) {
            if (pairsOf(job).anyMatch(pair -> holders.getOrDefault(pair, 0) == 1)) {
                needed.add(job);
            } else {
                pairsOf(job).forEach(pair -> holders.merge(pair, -1, Integer::sum));
            }
        }
        return needed;
    }

    private static LongStream pairsOf(Candidate job) {
        return IntStream.of(job.items)
                .asLongStream()
                .flatMap(first -> IntStream.of(job.items)
                        .filter(second -> second <= first)
                        .mapToLong(second -> first * (first + 1) / 2 + second));
    }
}

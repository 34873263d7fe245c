package io.loligo.runner.investigate;

import java.util.BitSet;
import java.util.List;

/**
 * The commits of a range. The good commit has index 0 and counts as an ancestor of all, and each commit comes after its
 * parents.
 */
public final class CommitGraph {
    /** The largest supported range. The table of ancestors grows with the square of the number of commits. */
    public static final int MAX_COMMITS = 20_000;

    private final BitSet[] contained;
    private final int[] firstParent;

    /**
     * For each commit, the commits that it adds to its first parent: itself, and those that its other parents merge in.
     */
    private final int[][] added;

    /**
     * Builds the graph. For each commit after the good one, {@code parents} has the indexes of its parents within the
     * range.
     */
    public CommitGraph(List<List<Integer>> parents) {
        int size = parents.size() + 1;
        contained = new BitSet[size];
        firstParent = new int[size];
        added = new int[size][];
        contained[0] = BitSet.valueOf(new long[] {1});
        added[0] = new int[] {0};
        for (int commit = 1; commit < size; commit++) {
            List<Integer> own = parents.get(commit - 1);
            BitSet all = new BitSet();
            all.set(0);
            all.set(commit);
            own.forEach(parent -> all.or(contained[parent]));
            contained[commit] = all;
            firstParent[commit] = own.isEmpty() ? 0 : own.get(0);
            BitSet fresh = (BitSet) all.clone();
            fresh.andNot(contained[firstParent[commit]]);
            added[commit] = fresh.stream().toArray();
        }
    }

    int size() {
        return contained.length;
    }

    /** The commit and its ancestors. The caller must not change the set. */
    BitSet containedIn(int commit) {
        return contained[commit];
    }

    /** Returns, for each commit, the sum of the values of the commit and its ancestors. */
    double[] sums(double[] values) {
        double[] sums = new double[size()];
        for (int commit = 0; commit < sums.length; commit++) {
            double sum = commit == 0 ? 0 : sums[firstParent[commit]];
            for (int each : added[commit]) {
                sum += values[each];
            }
            sums[commit] = sum;
        }
        return sums;
    }
}

package io.loligo.runner.results;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.statistics.distribution.TDistribution;

/**
 * A metric's values over time, cut wherever the metric clearly moved to another level. Without the cuts, an old
 * speed-up or one outlier would count as noise, and hide later slowdowns. The method is circular binary segmentation.
 */
final class Levels {
    /** The probability that a series of pure noise is cut. */
    private static final double FALSE_CUTS = 0.01;

    /** A level with fewer values than this may be an outlier. */
    static final int MIN_VALUES = 3;

    private final double[] values;
    private final List<Level> levels = new ArrayList<>();

    /**
     * The values from {@code start} to before {@code end}. {@code squares} is the sum of their squared distances from
     * the mean.
     */
    record Level(int start, int end, double mean, double squares) {
        int size() {
            return end - start;
        }
    }

    Levels(double[] values) {
        this.values = values;
        cut(0, values.length);
    }

    private Level level(int start, int end) {
        double mean = Arrays.stream(values, start, end).average().orElse(0);
        return new Level(
                start,
                end,
                mean,
                Arrays.stream(values, start, end)
                        .map(value -> (value - mean) * (value - mean))
                        .sum());
    }

    private void cut(int start, int end) {
        Level whole = level(start, end);
        int size = whole.size();
        double explained = 0;
        int from = start;
        int to = end;
        for (int first = start + 1; first < end; first++) {
            double distance = 0;
            for (int last = first; last < end; last++) {
                distance += values[last] - whole.mean;
                int inside = last - first + 1;
                double gain = distance * distance * size / (inside * (double) (size - inside));
                if (gain > explained) {
                    explained = gain;
                    from = first;
                    to = last + 1;
                }
            }
        }
        if (size > MIN_VALUES + 1 && from > start && isClear(explained, whole)) {
            cut(start, from);
            cut(from, to);
            cut(to, end);
        } else if (size > 0) {
            levels.add(whole);
        }
    }

    /**
     * Whether a cut is significant. It was chosen as the best of all possible cuts, so its p-value is multiplied by
     * their number (the Bonferroni correction).
     */
    private static boolean isClear(double explained, Level whole) {
        int freedom = whole.size() - 2;
        double t = Math.sqrt(explained / Math.max(Double.MIN_NORMAL, (whole.squares - explained) / freedom));
        return TDistribution.of(freedom).survivalProbability(t) * whole.size() * (whole.size() - 1) < FALSE_CUTS;
    }

    /** Returns the newest level that has at least {@link #MIN_VALUES} values, or else the newest level. */
    Level settled() {
        return Lists.reverse(levels).stream()
                .filter(level -> level.size() >= MIN_VALUES)
                .findFirst()
                .orElse(levels.get(levels.size() - 1));
    }

    Level containing(int index) {
        return levels.stream().filter(level -> index < level.end).findFirst().orElseThrow();
    }

    /** The standard deviation within the levels. */
    double noise() {
        return Math.sqrt(levels.stream().mapToDouble(Level::squares).sum() / degreesOfFreedom());
    }

    int degreesOfFreedom() {
        return Math.max(1, values.length - levels.size());
    }
}

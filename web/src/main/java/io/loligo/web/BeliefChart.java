package io.loligo.web;

import com.google.common.collect.Lists;
import io.loligo.runner.store.StoredInvestigation;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * A bar chart of the probability that each commit of a bisection introduced the failure, in SVG coordinates. Public for
 * the templates.
 */
public record BeliefChart(List<Bar> bars, String top, String first, String last) {
    private static final int MAX_BARS = 100;

    /** The bar for one commit, or for several consecutive commits if the range is long. */
    public record Bar(double x, double y, double width, double height, String text) {}

    public static BeliefChart of(List<StoredInvestigation.Chance> belief) {
        List<List<StoredInvestigation.Chance>> groups =
                Lists.partition(belief, (belief.size() + MAX_BARS - 1) / MAX_BARS);
        double[] sums = groups.stream()
                .mapToDouble(group -> group.stream()
                        .mapToDouble(StoredInvestigation.Chance::chance)
                        .sum())
                .toArray();
        double highest = Arrays.stream(sums).max().orElse(1);
        double width = Chart.WIDTH / (double) groups.size();
        List<Bar> bars = IntStream.range(0, groups.size())
                .mapToObj(index -> {
                    List<StoredInvestigation.Chance> group = groups.get(index);
                    double height = Math.max(1, Chart.HEIGHT * sums[index] / highest);
                    return new Bar(
                            index * width,
                            Chart.HEIGHT - height,
                            0.85 * width,
                            height,
                            group.get(0).commit() + (group.size() == 1 ? "" : " and " + (group.size() - 1) + " more")
                                    + ": " + percent(sums[index]));
                })
                .toList();
        return new BeliefChart(
                bars,
                percent(highest),
                belief.get(0).commit(),
                belief.get(belief.size() - 1).commit());
    }

    private static String percent(double share) {
        return String.format(Locale.ROOT, "%.1f%%", 100 * share);
    }
}

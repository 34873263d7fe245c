package io.loligo.runner.results;

import io.loligo.runner.findings.Findings;
import io.loligo.runner.store.StoredJob;

/**
 * A metric that got worse by more than its own noise.
 *
 * @param usual the mean of the earlier values that it was compared with
 * @param noise the standard deviation of the earlier values
 * @param samples how many earlier values there were
 */
public record Regression(StoredJob job, String metric, double value, double usual, double noise, int samples) {
    /**
     * Returns a sentence such as "ops got worse: 800 is 20% below the usual 1000 (noise 48, from 12 earlier values)".
     */
    public String text() {
        return "%s got worse: %s is %s%s the usual %s (noise %s, from %d earlier values)"
                .formatted(
                        metric,
                        Findings.Metric.format(value),
                        usual == 0 ? "" : Math.round(100 * Math.abs((value - usual) / usual)) + "% ",
                        value < usual ? "below" : "above",
                        Findings.Metric.format(usual),
                        Findings.Metric.format(noise),
                        samples);
    }
}

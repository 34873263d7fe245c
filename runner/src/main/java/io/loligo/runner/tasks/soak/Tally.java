package io.loligo.runner.tasks.soak;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.loligo.facets.Words;
import io.loligo.facets.yaml.Fields;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Counts the repetitions of a soak test on each node, and the failures. */
final class Tally {
    private final Map<String, Long> repetitions = new LinkedHashMap<>();
    private long failures;

    Tally(List<String> names) {
        names.forEach(name -> repetitions.put(name, 0L));
    }

    /** Counts a repetition, and returns its number on that node. */
    @CanIgnoreReturnValue
    synchronized long add(String name, boolean failed) {
        failures += failed ? 1 : 0;
        return repetitions.merge(name, 1L, Long::sum);
    }

    synchronized String progress() {
        return Words.count(total(), "repetition")
                + repetitions.entrySet().stream()
                        .filter(each -> !each.getKey().isEmpty())
                        .map(each -> each.getValue() + " on " + each.getKey())
                        .reduce((first, more) -> first + ", " + more)
                        .map(list -> ": " + list)
                        .orElse("");
    }

    synchronized Map<String, Object> summary() {
        return Fields.of(
                "repetitions",
                total(),
                "by_node",
                Map.copyOf(repetitions),
                "failures",
                failures,
                failures > 0 ? "failure_rate" : "failure_rate_below",
                rate(),
                "text",
                conclusion());
    }

    /**
     * Returns the failure rate. With no failure, returns its 95% upper bound: the rate at which this many passes in a
     * row would happen one time in twenty.
     */
    private double rate() {
        return failures > 0 ? (double) failures / total() : total() == 0 ? 1 : 1 - Math.pow(0.05, 1.0 / total());
    }

    synchronized String conclusion() {
        String percent = new BigDecimal(100 * rate())
                        .round(new MathContext(3))
                        .stripTrailingZeros()
                        .toPlainString() + "%";
        return progress() + ". "
                + (total() == 0
                        ? "None finished."
                        : failures > 0
                                ? failures + " failed: a failure rate of " + percent + "."
                                : "None failed: the failure rate is below " + percent + ", with 95% confidence.");
    }

    private long total() {
        return repetitions.values().stream().mapToLong(count -> count).sum();
    }
}

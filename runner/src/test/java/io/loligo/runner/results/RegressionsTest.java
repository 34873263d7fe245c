package io.loligo.runner.results;

import static org.assertj.core.api.Assertions.assertThat;

import io.loligo.runner.findings.Findings;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RegressionsTest {
    private static Regressions ofLast(Findings.Better better, DoubleStream values) {
        Histories history = new Histories();
        RunSource last = values.mapToObj(value -> history.add(history.name(), history.measuring(value, better)))
                .reduce((a, b) -> b)
                .orElseThrow();
        return Regressions.of(last.run(), last.earlier().apply(Regressions.HISTORY), Optional.empty());
    }

    /** Histories of 10 to 30 values, with normal noise of 5%. A slowdown lowers a rate, or raises a time. */
    @ParameterizedTest
    @CsvSource({"HIGHER, 0.8, 95, 100", "LOWER, 1.2, 95, 100", "HIGHER, 1, 0, 5", "LOWER, 1, 0, 5", "HIGHER, 1.2, 0, 0"
    })
    void aSlowdownIsFlaggedAndNoiseIsNot(Findings.Better better, double factor, int leastPercent, int mostPercent) {
        Random random = new Random(1);
        int flagged = 0;
        for (int history = 0; history < 1000; history++) {
            int length = 10 + random.nextInt(21);
            flagged += ofLast(
                            better,
                            IntStream.rangeClosed(0, length)
                                    .mapToDouble(at ->
                                            1000 * (at == length ? factor : 1) * (1 + 0.05 * random.nextGaussian())))
                    .found()
                    .size();
        }
        System.out.println("FIGURE " + better + " times " + factor + ": flagged " + flagged + " of 1000");
        assertThat(flagged).isBetween(leastPercent * 10, mostPercent * 10);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            100 102 98 80                          | ops got worse: 80 is 20% below the usual 99.99
            100 100 100 99.5                       |
            100 150 70 2                           | ops got worse: 2 is 98% below
            100 150 70 40                          |
            0 0 0 -1                               | ops got worse: -1 is below the usual 0
            50 51 49 50 100 102 98 101 80          | ops got worse: 80 is 20% below
            100 102 98 5 101 99 100 85             | ops got worse: 85 is 15% below
            100 102 98 101 50 51 49 50             |
            """)
    void anOldChangeOrAnOutlierIsNoNoise(String values, String expected) {
        assertThat(ofLast(Findings.Better.HIGHER, Stream.of(values.split(" ")).mapToDouble(Double::parseDouble))
                        .found())
                .hasSize(expected == null ? 0 : 1)
                .allSatisfy(found -> assertThat(found.text()).startsWith(expected));
    }

    @Test
    void twoEarlierValuesAreTooFew() {
        Regressions regressions = ofLast(Findings.Better.HIGHER, DoubleStream.of(100, 101, 5));
        assertThat(regressions.found()).isEmpty();
        assertThat(regressions.caveat()).get().asString().startsWith("1 metric cannot be judged");
    }

    @Test
    void aComparisonMeasuresFromItsFirstRun() {
        Histories history = new Histories();
        List<RunSource> runs = DoubleStream.of(100, 101, 99, 100, 70, 71, 69, 70)
                .mapToObj(value -> history.add(history.name(), history.measuring(value, Findings.Better.HIGHER)))
                .toList();
        assertThat(Comparison.of(runs.get(0), runs.get(7)).regressions().found())
                .hasSize(1);
        assertThat(Comparison.of(runs.get(4), runs.get(7)).regressions().found())
                .isEmpty();
        assertThat(Comparison.of(runs.get(7), runs.get(0)).regressions().found())
                .isEmpty();
    }
}

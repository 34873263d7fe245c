package io.loligo.it;

import java.util.Arrays;
import java.util.Locale;
import java.util.concurrent.Callable;

/** Takes and prints a benchmark's figures. */
final class Figures {
    interface Work {
        void run() throws Exception;
    }

    private Figures() {}

    static double seconds(Work work) throws Exception {
        long start = System.nanoTime();
        work.run();
        return (System.nanoTime() - start) / 1e9;
    }

    static double median(int times, Callable<Double> measure) throws Exception {
        double[] values = new double[times];
        for (int i = 0; i < times; i++) {
            values[i] = measure.call();
        }
        return median(values);
    }

    static double median(double[] values) {
        return Arrays.stream(values).sorted().toArray()[values.length / 2];
    }

    static void print(String format, Object... values) {
        System.out.println("FIGURE " + String.format(Locale.ROOT, format, values));
    }
}

package io.loligo.it;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Expansion, as whole processes. {@code -Dloligo.qa} names Ceph's {@code qa} directory. */
class SuitesBenchmark {
    private static final int TIMES = 5;

    @RegisterExtension
    final User user = new User();

    private record Cost(double seconds, double megabytes) {}

    @Test
    void cephsSuites() throws Exception {
        String qa = System.getProperty("loligo.qa");
        assumeTrue(qa != null, "-Dloligo.qa names no directory");
        expand("fs/workload", qa + "/suites/fs/workload");
        expand("rados --subset 111/120000", qa + "/suites/rados", "--subset", "111/120000");
    }

    @Test
    void tenTimesTheJobs() throws Exception {
        user.write("suite/%", "");
        List<Cost> costs = new ArrayList<>();
        for (int facet = 1; facet <= 6; facet++) {
            for (int choice = 0; choice < 10; choice++) {
                user.write(
                        "suite/" + facet + "/" + choice + ".yaml",
                        "{tasks: [print: %d], overrides: {conf: {option %d: %1$d}}}".formatted(choice, facet));
            }
            if (facet >= 5) {
                costs.add(expand("10^" + facet + " jobs", "suite"));
            }
        }
        Figures.print(
                "ten times the jobs: %.1f times the time, %.2f times the memory",
                costs.get(1).seconds / costs.get(0).seconds, costs.get(1).megabytes / costs.get(0).megabytes);
    }

    private Cost expand(String name, String... arguments) throws Exception {
        List<String> command = new ArrayList<>(List.of(
                "sh",
                "-c",
                "exec \"$@\" >/dev/null",
                "sh",
                Programs.required("time"),
                "-f",
                "%M",
                User.CHECKOUT + "/bin/loligo",
                "expand",
                "--seed=1",
                "--format=jsonl"));
        command.addAll(List.of(arguments));
        user.variables.remove("LOLIGO_JAVA_OPTIONS");
        user.loligo("--version");
        List<Double> peaks = new ArrayList<>();
        double seconds = Figures.median(
                TIMES,
                () -> Figures.seconds(() -> peaks.add(Double.parseDouble(user.start(command)
                                .finish()
                                .exited(0)
                                .err()
                                .lines()
                                .reduce("", (earlier, last) -> last))
                        / 1024)));
        Cost cost = new Cost(seconds, Collections.max(peaks));
        Figures.print("%s: %.2f s, %.0f MB", name, cost.seconds, cost.megabytes);
        return cost;
    }
}

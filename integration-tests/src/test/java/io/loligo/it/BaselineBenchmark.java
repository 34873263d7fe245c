package io.loligo.it;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * This checkout beside another one, which {@code -Dloligo.baseline} names. The two take turns, each with its default
 * settings, and are timed as whole processes. {@code -Dloligo.qa} names Ceph's {@code qa} directory.
 */
class BaselineBenchmark {
    /** The time of writing 1 GB varies so much that fewer rounds cannot show a difference of a tenth. */
    private static final int TIMES = 21;

    @RegisterExtension
    final User user = new User();

    private List<Path> checkouts = List.of();

    @BeforeEach
    void findBaseline() {
        String baseline = System.getProperty("loligo.baseline");
        assumeTrue(baseline != null, "-Dloligo.baseline names no checkout");
        checkouts = List.of(User.CHECKOUT, Path.of(baseline));
        user.timeout = Duration.ofMinutes(10);
        user.variables.remove("LOLIGO_JAVA_OPTIONS");
    }

    @Test
    void expansion() throws Exception {
        String qa = System.getProperty("loligo.qa");
        assumeTrue(qa != null, "-Dloligo.qa names no directory");
        compare("expanding fs/workload", "expand --seed=1 --format=jsonl " + qa + "/suites/fs/workload");
    }

    @Test
    void ssh() throws Exception {
        Programs.run("sh", "-c", "cd $0; " + SshBenchmark.MAKE_FILES, user.home.toString());
        String link = "pexec: {a.0: ['cp -rl " + user.home + "/%s $TESTDIR/archive']}";
        Map<String, String> tasks = new LinkedHashMap<>();
        tasks.put("a job with no work", "nop: ");
        tasks.put("1,000 commands", "exec: {a.0: " + Collections.nCopies(1000, "'true'") + "}");
        tasks.put("1 GB of output", "pexec: {a.0: ['" + SshBenchmark.LINES + "']}");
        tasks.put("fetching one file of 1 GB", link.formatted("large"));
        // The cipher is warmed up during a slow command, and must then stay quick for the transfer.
        tasks.put("the same after a slow command", "exec: {a.0: [sleep 0.3]}, " + link.formatted("large"));
        tasks.put("fetching 10,000 files of 4 kB", link.formatted("small"));
        try (OpenSshServer server = new OpenSshServer(user.home.resolve("server"))) {
            double[] idle = {};
            for (Map.Entry<String, String> task : tasks.entrySet()) {
                user.write("job.yaml", server.job() + "log-compress-min-size: 1TB\ntasks: [" + task.getValue() + "]");
                double[] whole =
                        compare(task.getKey(), "run job.yaml --quiet --archive out --key-filename " + server.clientKey);
                if (idle.length == 0) {
                    idle = whole;
                } else {
                    Figures.print(
                            "  less the job with no work: %.2f of its time",
                            (whole[0] - idle[0]) / (whole[1] - idle[1]));
                }
            }
        }
    }

    /** The median is not moved by a first run that has to build the checkout. */
    private double[] compare(String what, String arguments) throws Exception {
        double[][] seconds = new double[2][TIMES];
        for (int time = 0; time < TIMES; time++) {
            // The order alternates, so that neither side always follows the other.
            for (int side : List.of(time % 2, 1 - time % 2)) {
                Programs.run("sh", "-c", "rm -rf $0/out; sync", user.home.toString());
                user.variables.put("LOLIGO_HOME", user.home + "/state" + side);
                String script = checkouts.get(side) + "/bin/loligo " + arguments + " >/dev/null";
                seconds[side][time] = Figures.seconds(
                        () -> user.start(List.of("sh", "-ec", script)).finish().exited(0));
            }
        }
        double own = Figures.median(seconds[0]);
        double baseline = Figures.median(seconds[1]);
        Figures.print("%s: %.2f s, the baseline %.2f s (%.2f of its time)", what, own, baseline, own / baseline);
        return new double[] {own, baseline};
    }
}

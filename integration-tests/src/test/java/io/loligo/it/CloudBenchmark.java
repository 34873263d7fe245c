package io.loligo.it;

import static org.assertj.core.api.Assertions.assertThat;

import io.loligo.provisioner.local.LocalCloud;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Scheduling and scale, on the local cloud. */
class CloudBenchmark {
    @RegisterExtension
    final User user = new User();

    @Test
    void mixedJobsFillTheQuota() throws Exception {
        runMixedJobs(false);
    }

    @Test
    void mixedJobsShareMachines() throws Exception {
        runMixedJobs(true);
    }

    /** The best time is the jobs' own boot and sleep, times their machines, spread perfectly over the quota. With reuse, the quota is booted only once. */
    private void runMixedJobs(boolean reuse) throws Exception {
        int quota = 40;
        int boot = 8;
        Random random = new Random(200);
        double machineSeconds = reuse ? quota * boot : 0;
        for (int job = 0; job < 200; job++) {
            int nodes = List.of(1, 1, 1, 2, 2, 3, 4, 8).get(random.nextInt(8));
            int sleep = 4 + random.nextInt(13);
            machineSeconds += nodes * ((reuse ? 0 : boot) + sleep);
            user.write(
                    "suite/%03d.yaml".formatted(job),
                    "{roles: %s, tasks: [sleep: {duration: %d}]}".formatted(roles(nodes), sleep));
        }
        try (TestCloud cloud =
                new TestCloud(user, new LocalCloud.Settings(quota, -1, -1, -1, -1, Duration.ofSeconds(boot)))) {
            double seconds = run(reuse ? "--keep none --reuse" : "--keep none", cloud);
            Figures.print(
                    "200 mixed jobs in %d instances, reuse %s: %d boots, %.0f s, %.2f times the best possible %.0f s",
                    quota, reuse, cloud.boots(), seconds, seconds * quota / machineSeconds, machineSeconds / quota);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 10, 100})
    void manyMachinesAtOnce(int jobs) throws Exception {
        Path arrived = user.home.resolve("arrived");
        user.write(".teuthology.yaml", "openstack: {max-boots: 1000}");
        user.write(
                "suite/a.yaml",
                "{roles: %s, tasks: [exec: {n.0: ['echo >>%2$s; until [ $(wc -l <%2$s) = %3$d ]; do sleep 2; done']}]}"
                        .formatted(roles(10), arrived, jobs));
        try (TestCloud cloud =
                new TestCloud(user, new LocalCloud.Settings(-1, -1, -1, -1, -1, Duration.ofSeconds(20)))) {
            double seconds = run("--keep none --num %1$d --simultaneous-jobs %1$d".formatted(jobs), cloud);
            Figures.print(
                    "%d machines at once in a 1 GB heap: %.0f s, %.1f status polls a second",
                    jobs * 10,
                    seconds,
                    cloud.requests.stream()
                                    .filter(request -> request.contains("servers/detail"))
                                    .count()
                            / seconds);
        }
    }

    private double run(String flags, TestCloud cloud) throws Exception {
        user.timeout = Duration.ofMinutes(20);
        user.variables.put("LOLIGO_JAVA_OPTIONS", "-Xmx1g");
        // The first start after a build saves Java's classes, which takes many seconds and happens only once.
        user.loligo("ls").exited(0);
        double seconds = Figures.seconds(
                () -> user.loligo("openstack --suite suite " + flags).exited(0));
        assertThat(cloud.local.isEmpty()).isTrue();
        return seconds;
    }

    private static List<String> roles(int nodes) {
        return IntStream.range(0, nodes).mapToObj(node -> "[n." + node + "]").toList();
    }
}

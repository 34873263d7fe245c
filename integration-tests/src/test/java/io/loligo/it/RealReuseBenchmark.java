package io.loligo.it;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.time.Duration;
import java.time.Instant;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Reuse on real guests. The project's quota should be two instances. */
@Tag("real-cloud")
class RealReuseBenchmark {
    private static final int ROUNDS = 5;
    private static final String JOB =
            "{roles: [[a.0]], tasks: [exec: {a.0: ['dd if=/dev/urandom of=$LOLIGO_VOLUME_0 bs=1M count=8', '%s']}]}";

    @RegisterExtension
    final User user = new User();

    private String run = "";

    @BeforeEach
    void writeSuite() throws Exception {
        run = "openstack --no-page " + RealCloud.admit(user);
        user.variables.remove("LOLIGO_JAVA_OPTIONS");
        user.write(".teuthology.yaml", "openstack: {machine: {ram: 500, disk: 5}, volumes: {count: 1, size: 1}}");
        user.write("suite/a.yaml", JOB.formatted("true"));
    }

    @Test
    void twentyShortJobs() throws Exception {
        String twenty = run + " --suite suite --num 20 --keep none";
        double fresh = Figures.seconds(() -> user.loligo(twenty).exited(0));
        double reused = Figures.seconds(() -> user.loligo(twenty + " --reuse").exited(0));
        Figures.print(
                "20 short jobs with and without reuse: %.0f s and %.0f s (%.1f times sooner)",
                reused, fresh, fresh / reused);
    }

    /** A handover lasts from one job's verdict until the next job runs. */
    @Test
    void aHandover() throws Exception {
        user.loligo(run + " --suite suite --num 6 --simultaneous-jobs 1 --keep none --reuse")
                .exited(0);
        JsonNode jobs = new ObjectMapper()
                .readTree(user.loligo("results latest --json").out())
                .path("jobs");
        double boot = between(jobs.at("/0/phases/booting"), jobs.at("/0/phases/running"));
        double handover = Figures.median(IntStream.range(1, jobs.size())
                .mapToDouble(job -> between(
                        jobs.get(job - 1).at("/phases/cleaning"), jobs.get(job).at("/phases/running")))
                .toArray());
        Figures.print("a handover and a boot: %.1f s and %.1f s (%.3f of a boot)", handover, boot, handover / boot);
    }

    /** A fresh run boots its machine and deletes it. The two kinds take turns, since a host's speed can drift. */
    @Test
    void anEditedRerun() throws Exception {
        double[] edited = new double[ROUNDS];
        double[] fresh = new double[ROUNDS];
        try {
            for (int round = 0; round < ROUNDS; round++) {
                user.write("suite/a.yaml", JOB.formatted("false"));
                user.loligo(run + " --suite suite --reuse").exited(1);
                user.write("suite/a.yaml", JOB.formatted("true"));
                edited[round] = Figures.seconds(() ->
                        user.loligo(run + " --rerun latest --edited --reuse").exited(0));
                fresh[round] = Figures.seconds(
                        () -> user.loligo(run + " --suite suite --keep none").exited(0));
                Figures.print("round %d: %.1f s and %.1f s", round + 1, edited[round], fresh[round]);
            }
        } finally {
            user.loligo(run + " --teardown").exited(0);
        }
        Figures.print(
                "an edited rerun and a fresh run: %.1f s and %.1f s (%.3f of its time)",
                Figures.median(edited), Figures.median(fresh), Figures.median(edited) / Figures.median(fresh));
    }

    private static double between(JsonNode from, JsonNode to) {
        return Duration.between(Instant.parse(from.asText()), Instant.parse(to.asText()))
                        .toMillis()
                / 1000.0;
    }
}

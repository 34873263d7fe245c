package io.loligo.runner.schedule;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Throwables;
import io.loligo.provisioner.RunMark;
import io.loligo.runner.Status;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.store.StoredRun;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * Plays seeded histories of the real scheduler and the real store, and checks the promises in each. {@code -Dloligo.seed=N}
 * plays one history again.
 */
class SimulationTest {
    private static final int HISTORIES = Boolean.getBoolean("loligo.long") ? 30_000 : 300;
    private static final int HISTORIES_AT_ONCE = 4;

    /** Rare histories that once broke a promise, which every build plays. */
    private static final long[] ONCE_BROKEN = {403, 450, 642, 18665, -4314, -4403, -4960, -12773};

    @Test
    @Timeout(value = 2, unit = TimeUnit.HOURS)
    void everyHistoryKeepsThePromises() throws Exception {
        Long only = Long.getLong("loligo.seed");
        LongStream seeds = only == null
                ? LongStream.concat(LongStream.range(-HISTORIES / 2, HISTORIES), LongStream.of(ONCE_BROKEN))
                        .distinct()
                : LongStream.of(only);

        List<String> broken = playAll(seeds);

        assertThat(broken.stream().limit(3))
                .as("%d histories broke a promise", broken.size())
                .isEmpty();
    }

    /**
     * Uses a pool of its own. In JUnit's pool, another test that waits for a parallel stream could take over thousands
     * of histories, and so run out of time.
     */
    private static List<String> playAll(LongStream seeds) throws Exception {
        ForkJoinPool pool = new ForkJoinPool(HISTORIES_AT_ONCE);
        try {
            return pool.submit(() -> seeds.parallel()
                            .mapToObj(SimulationTest::play)
                            .flatMap(Optional::stream)
                            .toList())
                    .get();
        } finally {
            pool.shutdownNow();
        }
    }

    private static Optional<String> play(long seed) {
        Scenario scenario = Scenario.draw(seed);
        try (World world = new World(scenario)) {
            world.play();
            checkVerdicts(world);
            checkMachines(world);
            return world.violations.stream().findFirst().map(first -> "Seed " + seed + ": " + first + "\n" + scenario);
        } catch (SQLException | RuntimeException e) {
            return Optional.of("Seed " + seed + ": " + Throwables.getStackTraceAsString(e) + scenario);
        }
    }

    private static void checkVerdicts(World world) {
        List<StoredJob> jobs = world.observer.jobs().of(World.RUN);
        StoredRun run = world.observer.runs().find(World.RUN);
        world.check(
                run.endedAt().isPresent()
                        && jobs.size() == world.scenario.jobs().size(),
                "the run has not ended whole");
        for (StoredJob job : jobs) {
            world.check(job.status().isFinal() && job.closed(), "no verdict: " + job);
            world.check(
                    !world.failed.contains(job.id())
                            || (job.status() == Status.FAIL && job.detail().equals(World.REAL_FAILURE)),
                    "a failure was lost: " + job);
            world.check(
                    job.status() != Status.PASS || world.passed.contains(job.id()),
                    "a job passed without doing its work: " + job);
            world.check(
                    run.count(job.status())
                            == jobs.stream()
                                    .filter(other -> other.status() == job.status())
                                    .count(),
                    "the run's counts are wrong");
            if (world.scenario.workers() == 0) {
                world.archive(0)
                        .summary(World.directory(job.id()))
                        .ifPresent(saved -> world.check(
                                saved.status() == job.status(), "the archive says " + saved + " of " + job));
            }
        }
    }

    /** A run's teardown deletes by its mark. Workers need none: they clean up after each other. */
    private static void checkMachines(World world) {
        RunMark own = world.observer.runs().mark(World.RUN);
        world.check(
                world.cloud.servers.stream()
                                .filter(server -> server.user == null)
                                .count()
                        == 2,
                "a machine of another run is gone");
        world.cloud.servers.removeIf(server -> server.user == null
                || server.mark.equals(own)
                || (server.kept && server.mark.id().equals(own.id())));
        world.check(world.cloud.servers.isEmpty(), "a server is left");
        world.check(
                world.observer.hosts().all().stream()
                        .allMatch(host -> host.lock().isEmpty()),
                "a host is still locked");
    }
}

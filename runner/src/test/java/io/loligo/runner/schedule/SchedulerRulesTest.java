package io.loligo.runner.schedule;

import static org.assertj.core.api.Assertions.assertThat;

import io.loligo.runner.Status;
import io.loligo.runner.machines.Keep;
import io.loligo.runner.schedule.Scenario.Behaviour;
import io.loligo.runner.schedule.Scenario.Fault;
import io.loligo.runner.schedule.Scenario.JobSpec;
import io.loligo.runner.schedule.Scenario.Trouble;
import io.loligo.runner.store.StoredJob;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One rule of the scheduler in each test, in the simulation's world. With no workers, the jobs are a run's. */
class SchedulerRulesTest {
    private static JobSpec small(boolean inLab, int seconds, Behaviour behaviour) {
        return new JobSpec(1, inLab, 1000, seconds, 0, behaviour);
    }

    private static World play(int workers, int capacity, List<JobSpec> jobs, Fault... faults) throws SQLException {
        World world = new World(new Scenario(1, workers, 5, capacity, 1, Keep.NONE, jobs, List.of(faults), 0));
        world.play();
        assertThat(world.violations).isEmpty();
        return world;
    }

    private static List<Status> statuses(World world) {
        return world.observer.jobs().of(World.RUN).stream()
                .map(StoredJob::status)
                .toList();
    }

    @ParameterizedTest
    @CsvSource({"0, BOOTS_FAIL", "1, BOOTS_FAIL", "1, CLOUD_AWAY", "1, ARCHIVE_FULL"})
    void anOutageDoesNotUseUpTheJobs(int workers, Trouble trouble) throws SQLException {
        try (World world = play(
                workers,
                5,
                Collections.nCopies(20, small(false, 5, Behaviour.PASSES)),
                new Fault(trouble, 0, workers == 0 ? 10 : 1000, 0))) {
            assertThat(statuses(world)).filteredOn(Status.PASS::equals).hasSizeGreaterThanOrEqualTo(18);
            assertThat(world.cloud.boots).isLessThan(20 + 15);
        }
    }

    @ParameterizedTest
    @CsvSource({"CANNOT_BE_PLANNED", "NEVER_FITS"})
    void jobsThatCannotRunEndAloneHoweverManyTheyAre(Behaviour bad) throws SQLException {
        List<JobSpec> jobs = new ArrayList<>(Collections.nCopies(12, small(false, 5, bad)));
        jobs.add(small(false, 5, Behaviour.PASSES));

        try (World world = play(1, 2, jobs)) {
            assertThat(statuses(world)).endsWith(Status.DEAD, Status.PASS).containsOnlyOnce(Status.PASS);
        }
    }

    @ParameterizedTest
    @CsvSource({"1, true, 1, 0", "3, true, 1, 0", "1, false, 1, 0", "1, true, 1000, 4"})
    void aLargeJobIsNotOvertakenForEver(int workers, boolean inLab, int priority, int overtakenBy) throws SQLException {
        List<JobSpec> jobs = new ArrayList<>();
        // They end one by one, so that the machines are never all free by chance.
        IntStream.range(0, 4).forEach(number -> jobs.add(small(inLab, 40 + 30 * number, Behaviour.PASSES)));
        jobs.add(new JobSpec(4, inLab, priority, 5, 20, Behaviour.PASSES));
        IntStream.range(0, 20).forEach(any -> jobs.add(new JobSpec(1, inLab, 1000, 120, 25, Behaviour.PASSES)));

        try (World world = play(workers, 4, jobs)) {
            // Jobs of its own priority may have the whole capacity once.
            assertThat(world.startOrder.indexOf(5)).isEqualTo(overtakenBy + 4);
        }
    }

    @ParameterizedTest
    @CsvSource({"0, STORE_AWAY", "1, STORE_AWAY", "0, STORE_FULL", "1, STORE_FULL", "2, STORE_CUT_OFF"})
    void aStoreThatIsAwayChangesNoVerdict(int workers, Trouble trouble) throws SQLException {
        List<JobSpec> jobs = List.of(small(false, 10, Behaviour.FAILS_ONCE), small(false, 10, Behaviour.PASSES));

        try (World world = play(workers, 2, jobs, new Fault(trouble, 5, 300, 0))) {
            assertThat(statuses(world)).containsExactly(Status.FAIL, Status.PASS);
        }
    }

    @ParameterizedTest
    @CsvSource({"0", "1"})
    void aJobThatHasFailedIsNotRunAgainAfterItsProcessIsKilled(int workers) throws SQLException {
        Fault kill = new Fault(Trouble.PROCESS_KILLED, 14, 14, 0);

        try (World world = play(
                workers,
                1,
                List.of(small(false, 10, Behaviour.FAILS_ONCE)),
                new Fault(Trouble.STORE_AWAY, 5, 15, 0),
                kill)) {
            assertThat(statuses(world)).containsExactly(Status.FAIL);
            assertThat(world.startOrder).hasSize(1);
            assertThat(world.cloud.servers)
                    .filteredOn(server -> server.user != null)
                    .hasSize(workers == 0 ? 1 : 0);
        }
    }
}

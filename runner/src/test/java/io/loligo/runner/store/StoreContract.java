package io.loligo.runner.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loligo.facets.InputException;
import io.loligo.facets.job.Job;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Origin;
import io.loligo.facets.yaml.YamlReader;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.system.ProcessMark;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.AttemptId;
import io.loligo.runner.Event;
import io.loligo.runner.SavedVerdict;
import io.loligo.runner.Status;
import io.loligo.runner.Verdict;
import io.loligo.runner.archive.SavedVerdicts;
import io.loligo.runner.results.Results;
import io.loligo.runner.schedule.Recovery;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What both kinds of database must do. */
abstract class StoreContract {
    private static final Path ARCHIVE = Path.of("/dev/null/archive");
    private static final RunInfo SUBJECT = new RunInfo("suite", "main", "ann");

    private static final SavedVerdict.Finder NO_FILES = (attempt, directory) -> Optional.empty();

    Store store;

    /** Another connection to the test's database. */
    abstract Store open();

    @BeforeEach
    void openStore() {
        store = open();
    }

    @AfterEach
    void closeStore() {
        store.close();
    }

    static void begin(Store store, String name) {
        store.journal()
                .begin(new NewRun(
                        name,
                        SUBJECT,
                        ARCHIVE,
                        RunPlacement.NONE,
                        Collections.nCopies(2, new Job("a", List.of(), Mapping.EMPTY))));
    }

    private void change(String sql) {
        store.database.write(handle -> handle.execute(sql));
    }

    static void addHosts(Store store, int count) {
        IntStream.range(0, count)
                .forEach(number -> store.hosts()
                        .save(new Host(
                                "h" + number,
                                "h" + number,
                                Optional.empty(),
                                new Host.Traits(
                                        "small", "debian", "12.4", "x86_64", number == 0 ? List.of("ssd") : List.of()),
                                true,
                                "",
                                Optional.empty(),
                                Optional.empty())));
    }

    static void queue(Store store, String run, int priority, int nodes, Duration life) {
        Mapping config = Mapping.of(
                Map.of("machine_type", "small", "roles", Collections.nCopies(nodes, List.of("a"))), Origin.BUILT_IN);
        store.queue()
                .add(
                        run,
                        SUBJECT,
                        List.of(new JobQueue.Entry(new Job("a", List.of(), config), "small", priority, life, 1, "")));
    }

    private void queue(String run, int priority, int nodes) {
        queue(store, run, priority, nodes, Duration.ofDays(1));
    }

    private String worker(String id) {
        store.leases().register(new ProcessLeases.Holder(id, id, List.of(), 1, Duration.ofMillis(1)));
        return id;
    }

    private record Taken(Claims.Claim claim, List<Host> hosts) {
        StoredJob job() {
            return claim.job();
        }
    }

    /** The store's side of what a worker does: it locks machines, claims the job, and unlocks them if another was quicker. */
    private static Optional<Taken> claim(Store store, String worker) {
        for (Claims.QueueHead head : store.claims().heads(List.of())) {
            Optional<List<Host>> hosts =
                    store.hosts().lock(head.demand(), 0, new Hosts.Locker("ann", "", Optional.of(worker)));
            Optional<Claims.Claim> claim = hosts.flatMap(any -> store.claims().claim(worker, head, ARCHIVE));
            if (claim.isPresent()) {
                return Optional.of(new Taken(claim.get(), hosts.get()));
            }
            hosts.ifPresentOrElse(
                    locked -> locked.forEach(host -> store.hosts().unlock(host, Optional.empty())),
                    () -> store.claims().waitFor(head, head.demand().toString()));
        }
        return Optional.empty();
    }

    private void endAbandonedRuns() {
        new Recovery(store, new SavedVerdicts(), note -> {}).endAbandonedRuns();
    }

    @Test
    void aRunWhoseProcessDiedKeepsItsVerdictsAndTheRestAreDead() {
        begin(store, "run");
        store.journal().record("run", 1, new Event.TaskStarted(1, 0, "exec"));
        store.journal().record("run", 1, new Event.Judged(new Verdict.Failed("a NUL: \0", ""), Duration.ZERO));
        endAbandonedRuns();
        assertThat(store.runs().find("run").endedAt()).isEmpty();

        // The same process id, but begun at another time.
        change("UPDATE runs SET process = '" + ProcessMark.OWN + "0'");
        endAbandonedRuns();

        assertThat(Results.find("run", store).run().tally()).isEqualTo("1 fail, 1 dead");
        assertThat(store.jobs().tasks(store.jobs().of("run").get(0), 10))
                .singleElement()
                .extracting(StoredTask::succeeded)
                .isEqualTo(Optional.empty());
        assertThat(store.runs().jobCounts()).containsEntry(Status.DEAD, 1L);
        assertThat(store.runs().choices(Runs.Filter.STATUS)).containsExactly("fail");
        assertThat(store.costs().usual("a")).isEmpty();
    }

    @Test
    void aRunIsFoundByAPartThatOnlyItsNameHas() {
        begin(store, "ann-rados");
        begin(store, "ann-rbd");

        assertThat(store.runs().find("rbd").name()).isEqualTo("ann-rbd");
        assertThatThrownBy(() -> store.runs().find("ann")).hasMessageContaining("Several runs");
        assertThatThrownBy(() -> store.runs().find("%")).hasMessageContaining("No run");
    }

    @Test
    void aStoreFromALaterReleaseIsLeftAlone() {
        change("INSERT INTO migrations VALUES (999)");

        assertThatThrownBy(this::open).isInstanceOf(UnavailableException.class).hasMessageContaining("Upgrade Loligo");
    }

    @Test
    void jobsGoByPriorityAndAgeAndOneThatLacksMachinesBlocksNoOther() {
        addHosts(store, 3);
        queue("late", 1000, 1);
        queue("later", 1000, 1);
        queue("huge", 1, 4);
        queue("urgent", 5, 1);
        worker("w");

        store.queue().pause("", Duration.ofHours(1));
        assertThat(claim(store, "w")).isEmpty();
        store.queue().pause("", Duration.ZERO);

        assertThat(Stream.generate(() -> claim(store, "w")
                                .map(claim -> claim.job().run())
                                .orElse("none"))
                        .limit(4))
                .containsExactly("urgent", "late", "later", "none");
        assertThat(store.queue().waiting("small", 10))
                .singleElement()
                .extracting(JobQueue.Waiting::detail)
                .isEqualTo("4 machines (small)");
        assertThat(store.queue().tubes()).containsExactly(new JobQueue.Tube("small", 1, false));
    }

    @Test
    void waitingJobsExpireOrAreKilledOrDeletedAndTheirRunsAreReportedOnce() {
        queue(store, "old", 1, 0, Duration.ofSeconds(-1));
        queue("killed", 1, 1);
        queue("deleted", 1, 1);
        store.queue().mailTo("old", "ann@example.org");

        assertThat(claim(store, worker("w"))).isEmpty();
        store.queue().expire();
        store.kills().ask("killed", Kills.WHOLE_RUN, "bob");
        assertThat(store.queue().delete("", "elet", "bob")).isOne();

        assertThat(store.queue().hasWork(List.of())).isFalse();
        assertThat(store.runs().jobCounts()).containsEntry(Status.DEAD, 3L);
        assertThat(store.queue().takeEnded(ARCHIVE)).hasSize(3).containsEntry("old", Optional.of("ann@example.org"));
        assertThat(store.queue().takeEnded(ARCHIVE)).isEmpty();
    }

    @Test
    void aSilentWorkerLosesItsJobAndItsMachineAndCanChangeNeither() {
        addHosts(store, 1);
        queue("run", 1, 1);
        for (String name : List.of("first", "second")) {
            Taken claim = claim(store, worker(name)).orElseThrow();
            change("UPDATE holders SET renewed_at = 0");
            store.leases().reap(NO_FILES);

            assertThat(store.leases().renew(name)).isFalse();
            assertThatThrownBy(() -> store.claims()
                            .record(
                                    claim.claim(),
                                    new Event.Judged(new Verdict.Passed(), Duration.ZERO),
                                    Instant.now()))
                    .isInstanceOf(ProcessLeases.Lost.class);
            Host adopted = store.hosts().adopt(worker("cleaner")).get(0);
            store.hosts().unlock(claim.hosts().get(0), Optional.empty());
            assertThat(store.hosts().named("h0").fence())
                    .isGreaterThan(claim.hosts().get(0).fence() + 1);
            store.hosts().unlock(adopted, Optional.empty());
            store.leases().retire("cleaner", NO_FILES);
        }

        assertThat(store.runs().find("run").status()).isEqualTo(Status.DEAD);
        assertThat(store.jobs().of("run").get(0).earlier()).containsExactly("Its worker, first, stopped answering.");
    }

    @Test
    void aFailureThatWasSeenOutlastsALaterVerdictALostWorkerAndARetry() {
        queue("run", 1, 0);
        Claims.Claim claim = claim(store, worker("w")).orElseThrow().claim();
        store.claims()
                .record(
                        claim,
                        new Event.FailureSeen(new Verdict.Failed("status 42", "why"), Instant.now()),
                        Instant.now());
        assertThat(store.jobs().of("run").get(0).status().isFinal()).isFalse();

        store.leases().retire("w", NO_FILES);

        assertThat(store.jobs().of("run"))
                .singleElement()
                .extracting(StoredJob::status, StoredJob::detail, StoredJob::output)
                .containsExactly(Status.FAIL, "status 42", "why");
        assertThat(store.queue().hasWork(List.of())).isFalse();
    }

    @ParameterizedTest
    @CsvSource({"-60, FAIL", "60, PASS"})
    void aLostWorkersFailureReplacesALaterPassOnlyIfItWasSeenBeforeTheJobWasTaken(int seconds, Status expected) {
        queue("run", 1, 0);
        AttemptId first = store.jobs()
                .attempt(claim(store, worker("silent")).orElseThrow().job());
        store.leases().retire("silent", NO_FILES);
        Claims.Claim second = claim(store, worker("next")).orElseThrow().claim();
        store.claims().record(second, new Event.Judged(new Verdict.Passed(), Duration.ZERO), Instant.now());
        store.claims().release(second);
        store.queue().takeEnded(ARCHIVE);

        store.lostAttempts()
                .recordFailure(
                        first,
                        new Verdict.Failed("status 42", ""),
                        Instant.now().plusSeconds(seconds));

        assertThat(store.runs().find("run").status()).isEqualTo(expected);
        assertThat(store.queue().takeEnded(ARCHIVE)).hasSize(expected == Status.FAIL ? 1 : 0);
    }

    @Test
    void ofTwoWhoResumeARunTheSlowerCanNeitherEndNorReopenIt() {
        begin(store, "run");
        change("UPDATE runs SET process = 'dead'");
        assertThat(store.journal().endAbandoned("run", "dead", NO_FILES)).isTrue();
        StoredRun ended = store.runs().find("run");
        store.journal().reopen(ended);

        assertThat(store.journal().endAbandoned("run", "dead", NO_FILES)).isFalse();
        assertThatThrownBy(() -> store.journal().reopen(ended))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("just resumed");
        assertThat(store.jobs().of("run")).allMatch(job -> job.status() == Status.QUEUED && job.attempt() == 2);
    }

    @Test
    void manyAtOnceNeverShareAJobOrAMachine() throws InterruptedException {
        addHosts(store, 25);
        IntStream.range(0, 20).forEach(any -> queue("run", 1, 2));
        Queue<Taken> claims = new ConcurrentLinkedQueue<>();

        Concurrently.forEach(Stream.of("a", "b", "c", "d").map(this::worker).toList(), worker -> {
            try (Store own = open()) {
                // A worker that loses a race for a job tries again.
                while (own.hosts().all().stream()
                                .filter(host -> host.lock().isEmpty())
                                .count()
                        >= 2) {
                    claim(own, worker).ifPresent(claims::add);
                }
            }
        });

        assertThat(claims).map(claim -> claim.job().id()).hasSize(12).doesNotHaveDuplicates();
        assertThat(claims.stream().flatMap(claim -> claim.hosts().stream()).map(Host::name))
                .hasSize(24)
                .doesNotHaveDuplicates();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            2 | {machine_type: 'big,small', os_type: debian, os_version: 12} | 2
            3 | {}                                                           | 0
            1 | {labels: [ssd]}                                              | 1
            2 | {labels: [ssd]}                                              | 0
            1 | {os_version: 1}                                              | 0
            1 | {arch: aarch64}                                              | 0
            """)
    void lockingManyIsAllOrNothing(int count, String wishes, int locked) {
        addHosts(store, 3);
        store.hosts().setUp("h2", false);

        store.hosts()
                .lock(
                        Demand.of(count, YamlReader.parse(wishes, "job").asMapping("it")),
                        0,
                        new Hosts.Locker("ann", "", Optional.empty()));

        assertThat(store.hosts().all())
                .filteredOn(host -> host.isLockedBy("ann"))
                .hasSize(locked);
    }
}

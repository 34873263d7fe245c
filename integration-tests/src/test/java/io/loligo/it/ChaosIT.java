package io.loligo.it;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.common.collect.Iterables;
import io.loligo.runner.Home;
import io.loligo.runner.Status;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.store.TestDatabase;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Workers on one PostgreSQL are killed and paused, and the database is restarted. */
class ChaosIT {
    private static final int JOBS = User.AT_FULL_LENGTH ? 500 : 40;
    private static final int MACHINES = User.AT_FULL_LENGTH ? 20 : 6;
    private static final String WORKER =
            "worker --exit-on-empty-queue --simultaneous-jobs " + (User.AT_FULL_LENGTH ? 4 : 1);

    /** Only a process can be paused or killed. The short form saves time by running its other workers on threads. */
    private static final int PROCESSES = User.AT_FULL_LENGTH ? 4 : 1;

    private static final int THREADS = User.AT_FULL_LENGTH ? 0 : 2;
    private static final int FAULTS = User.AT_FULL_LENGTH ? 18 : 3;

    @RegisterExtension
    final User user = new User();

    @Test
    void everyJobGetsOneResultAndNoMachineServesTwoAtOnce() throws Exception {
        user.timeout = Duration.ofMinutes(User.AT_FULL_LENGTH ? 20 : 4);
        try (TestDatabase database = new TestDatabase();
                Store store = new Store(database.url(), new Home(user.home))) {
            user.variables.put("LOLIGO_STORE", database.url());
            try (TestLab lab = new TestLab(user, MACHINES, "worker_lease: 4")) {
                Random random = new Random(7);
                user.write(
                        "jobs.yaml",
                        IntStream.rangeClosed(1, JOBS)
                                .mapToObj(id -> job(id, 1 + random.nextInt(2)))
                                .collect(joining()));
                user.call("schedule --name chaos --retries 50 --batch jobs.yaml")
                        .exited(0);
                // A job that no host can serve keeps the workers from exiting during a pause.
                user.write("unserved.yaml", "{machine_type: absent, roles: [[a.0]], tasks: [nop: ]}");
                user.call("schedule --name unserved unserved.yaml").exited(0);
                List<User.Running> workers = new ArrayList<>();
                // The queue is paused while a worker starts, or the others could finish the jobs before the last fault.
                store.queue().pause("small", user.timeout);
                for (int number = 0; number < PROCESSES; number++) {
                    workers.add(startWorker());
                }
                List<User.Running> threads = new ArrayList<>();
                for (int number = 0; number < THREADS; number++) {
                    threads.add(user.startCall(WORKER));
                    threads.get(number).awaitErr("Waiting for jobs");
                }
                store.queue().pause("small", Duration.ZERO);
                try {
                    for (int fault = 0; fault < FAULTS; fault++) {
                        int due = fault * JOBS / (FAULTS + 1);
                        await().atMost(user.timeout)
                                .until(() -> store.runs().find("chaos").count(Status.PASS) > due);
                        injectFault(fault % 3, random, workers, database, store);
                    }
                } catch (RuntimeException e) {
                    throw new AssertionError(state(workers, store), e);
                }

                user.call("wait chaos").exited(0);
                user.call("kill unserved").exited(0);
                for (User.Running worker : Iterables.concat(workers, threads)) {
                    worker.finish().exited(0);
                }
                check(store, lab);
            }
        }
    }

    private static String state(List<User.Running> workers, Store store) throws IOException {
        StringBuilder state = new StringBuilder(store.runs().find("chaos").tally() + "\n"
                + store.hosts().all() + "\n" + store.leases().all());
        for (User.Running worker : workers) {
            state.append("\nWorker ").append(worker.process()).append(":\n").append(worker.err());
        }
        return state.toString();
    }

    /** Each node notes the job's three steps. */
    private static String job(int id, int nodes) {
        return "---\n{description: job %d, roles: %s, tasks: %s}\n"
                .formatted(
                        id,
                        IntStream.range(0, nodes)
                                .mapToObj(node -> "[n." + node + "]")
                                .toList(),
                        IntStream.rangeClosed(1, 3)
                                .mapToObj(step ->
                                        "pexec: {all: ['echo %d.%d >>~/served; sleep 0.1']}".formatted(id, step))
                                .toList());
    }

    private User.Running startWorker() throws IOException {
        User.Running worker = user.start(WORKER);

        worker.awaitErr("Waiting for jobs");
        return worker;
    }

    private void injectFault(int kind, Random random, List<User.Running> workers, TestDatabase database, Store store)
            throws Exception {
        User.Running victim = kind == 1 ? heldDuringAJob(random, workers, store) : busyWorker(random, workers, store);
        if (kind == 0) {
            signal("STOP", victim);
            int passed = store.runs().find("chaos").count(Status.PASS);
            await().atMost(user.timeout)
                    .until(() -> store.leases().all().stream()
                                    .noneMatch(seen -> seen.holder()
                                            .name()
                                            .endsWith(" " + victim.process().pid()))
                            && store.runs().find("chaos").count(Status.PASS) > passed);
            signal("CONT", victim);
            victim.awaitErr("starts afresh");
        } else if (kind == 1) {
            store.queue().pause("small", user.timeout);
            victim.process().destroyForcibly().waitFor();
            workers.set(workers.indexOf(victim), startWorker());
            store.queue().pause("small", Duration.ZERO);
        } else {
            database.restart(Duration.ofSeconds(5));
        }
    }

    private User.Running busyWorker(Random random, List<User.Running> workers, Store store)
            throws InterruptedException {
        Predicate<User.Running> isBusy = worker -> store.leases().all().stream()
                .anyMatch(seen ->
                        seen.holder().name().endsWith(" " + worker.process().pid()) && seen.jobs() > 0);
        Collections.shuffle(workers, random);
        User.Running busy = await().atMost(user.timeout)
                .failFast(
                        "the run has ended before the fault",
                        () -> store.runs().find("chaos").endedAt().isPresent())
                .until(() -> workers.stream().filter(isBusy).findFirst(), Optional::isPresent)
                .orElseThrow();
        Thread.sleep(random.nextInt(300));
        return busy;
    }

    /** A job that has its verdict is not tried again, so the worker is held still to see that it has one without. */
    private User.Running heldDuringAJob(Random random, List<User.Running> workers, Store store) throws Exception {
        while (true) {
            User.Running worker = busyWorker(random, workers, store);
            signal("STOP", worker);
            for (StoredJob job : store.jobs().of("chaos")) {
                Path file = user.home.resolve("state/archive/chaos/" + job.id() + "/pid");
                if (!job.status().isFinal()
                        && Files.exists(file)
                        && Files.readString(file)
                                .equals(Long.toString(worker.process().pid()))) {
                    return worker;
                }
            }
            signal("CONT", worker);
        }
    }

    private static void signal(String name, User.Running worker) throws IOException, InterruptedException {
        Programs.run("sh", "-c", "kill -" + name + " " + worker.process().pid());
    }

    private void check(Store store, TestLab lab) throws IOException {
        List<StoredJob> jobs = store.jobs().of("chaos");
        Figures.print(
                "%d jobs, of which %d were tried again",
                jobs.size(), jobs.stream().filter(job -> job.attempt() > 1).count());
        assertThat(jobs)
                .hasSize(JOBS)
                .anyMatch(job -> job.attempt() > 1)
                .allSatisfy(job -> assertThat(user.home.resolve("state/archive/chaos/" + job.id() + "/summary.yaml"))
                        .content()
                        .contains("success: true"));
        assertThat(store.hosts().all())
                .allMatch(host -> host.up() && host.lock().isEmpty());
        int steps = 0;
        for (OpenSshServer server : lab.servers) {
            Path file = server.directory.resolve("served");
            List<String> served = Files.exists(file) ? Files.readAllLines(file) : List.of();
            steps += served.size();
            for (int line = 0; line < served.size(); line++) {
                if (!served.get(line).endsWith(".1")) {
                    assertThat(served.get(line - 1))
                            .as("what came before on %s", served)
                            .isEqualTo(new BigDecimal(served.get(line))
                                    .subtract(new BigDecimal("0.1"))
                                    .toString());
                }
            }
        }
        assertThat(steps).isGreaterThanOrEqualTo(3 * JOBS);
    }
}

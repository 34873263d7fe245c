package io.loligo.runner.store;

import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.YamlReader;
import io.loligo.runner.Event;
import io.loligo.runner.SavedVerdict;
import io.loligo.runner.Status;
import io.loligo.runner.Verdict;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jdbi.v3.core.Handle;

/**
 * Lets workers take jobs from the queue and give them back. Each write to a claimed job checks, in its transaction,
 * that the worker still holds its lease.
 */
public final class Claims {
    private final Database database;
    private final JobQueue queue;

    Claims(Database database) {
        this.database = database;
        this.queue = new JobQueue(database);
    }

    /** The next job of one kind in a tube. Jobs are of the same kind if they need the same machines. */
    public record QueueHead(String run, int job, String tube, String kind, int priority, long sequence) {
        public Demand demand() {
            Mapping keys = YamlReader.parse(kind, "the queue").asMapping("a job's kind");
            return Demand.of(keys.count("count").orElse(0), keys);
        }
    }

    /** A job that a worker has taken. {@code retries} is how many dead attempts may be retried. */
    public record Claim(String holder, StoredJob job, int retries) {}

    public record Held(String run, int job, int retries) {}

    /** A job whose worker was lost, in its state after the recovery. */
    public record LostJob(StoredJob job, String reason) {}

    /**
     * Returns the next job of each kind, in queue order. The queries skip from kind to kind in the index, so their cost
     * does not depend on the length of the queue.
     */
    public List<QueueHead> heads(List<String> tubes) {
        List<QueueHead> heads = new ArrayList<>();
        for (String tube = nextTube(""); !tube.isEmpty(); tube = nextTube(tube)) {
            Optional<QueueHead> head = (tubes.isEmpty() || tubes.contains(tube)) && !queue.isPaused(tube)
                    ? firstAfter(tube, "")
                    : Optional.empty();
            for (; head.isPresent(); head = firstAfter(tube, head.get().kind)) {
                heads.add(head.get());
            }
        }
        heads.sort(Comparator.comparingInt(QueueHead::priority).thenComparingLong(QueueHead::sequence));
        return heads;
    }

    private String nextTube(String tube) {
        return database
                .list(
                        String.class,
                        "SELECT tube FROM queue WHERE holder IS NULL AND tube > ? ORDER BY tube, kind, priority, turn LIMIT 1",
                        tube)
                .stream()
                .findFirst()
                .orElse("");
    }

    private Optional<QueueHead> firstAfter(String tube, String kind) {
        return heads("tube = ? AND kind > ? ORDER BY tube, kind, priority, turn LIMIT 1", tube, kind);
    }

    private Optional<QueueHead> heads(String clauses, Object... arguments) {
        return database
                .records(
                        QueueHead.class,
                        "SELECT run, job, tube, kind, priority, turn AS sequence FROM queue WHERE holder IS NULL AND "
                                + clauses,
                        arguments)
                .stream()
                .findFirst();
    }

    /**
     * Takes a job, whose files will go under {@code archive}. Returns empty if another worker was quicker, or if the
     * job has been removed, has expired or is in a paused tube.
     */
    public Optional<Claim> claim(String holder, QueueHead wanted, Path archive) {
        return database.change(sql -> {
            ProcessLeases.require(database, holder);
            return heads(
                            "turn = ? AND run = ? AND job = ? AND expires_at >= ${now} AND " + JobQueue.UNPAUSED
                                    + " ${lock_or_skip}",
                            wanted.sequence,
                            wanted.run,
                            wanted.job)
                    .map(head -> take(sql, holder, head, archive));
        });
    }

    /** Marks a queued job as waiting, and records what it waits for. */
    public void waitFor(QueueHead head, String what) {
        database.write(sql -> {
            if (sql.execute(
                            "UPDATE jobs SET status = 'waiting', detail = ? WHERE run = ? AND id = ? AND status IN ('queued', 'waiting') AND detail <> ?",
                            what,
                            head.run,
                            head.job,
                            what)
                    == 1) {
                Journal.append(sql, head.run, head.job, "waiting", what);
            }
        });
    }

    public static Path directory(QueueHead head, Path archive) {
        return archive.resolve(head.run).resolve(Integer.toString(head.job));
    }

    private Claim take(Handle sql, String holder, QueueHead head, Path archive) {
        sql.execute("UPDATE queue SET holder = ? WHERE turn = ?", holder, head.sequence);
        place(sql, head.run, archive);
        sql.execute(
                "UPDATE jobs SET directory = ? WHERE run = ? AND id = ?",
                directory(head, archive).toString(),
                head.run,
                head.job);
        new Journal(database).record(head.run, head.job, new Event.Entered(Status.BOOTING, "taken by a worker"));
        return new Claim(
                holder,
                new Jobs(database).get(head.run, head.job).orElseThrow(),
                database.list(Integer.class, "SELECT retries FROM queue WHERE turn = ?", head.sequence)
                        .get(0));
    }

    /** Puts a run's reports in the archive of its first worker. Does nothing if the run has an archive already. */
    static void place(Handle sql, String run, Path archive) {
        sql.execute(
                "UPDATE runs SET archive = ? WHERE name = ? AND archive = ''",
                archive.resolve(run).toString(),
                run);
    }

    /** Records an event of the claimed job. Throws {@link ProcessLeases.Lost} if the worker has lost its lease. */
    public void record(Claim claim, Event event, Instant at) {
        database.write(sql -> {
            ProcessLeases.require(database, claim.holder);
            new Journal(database).record(claim.job.run(), claim.job.id(), event, at);
        });
    }

    /** Removes a job from the queue after its final verdict. */
    public void release(Claim claim) {
        database.write(sql -> {
            ProcessLeases.require(database, claim.holder);
            release(sql, claim.job, Optional.empty());
        });
    }

    /** Queues the job again. The attempt uses up a retry only if {@code counts} is true. */
    public void requeue(Claim claim, String reason, boolean counts) {
        database.write(sql -> {
            ProcessLeases.require(database, claim.holder);
            if (!counts) {
                sql.execute(
                        "UPDATE queue SET retries = retries + 1 WHERE run = ? AND job = ?",
                        claim.job.run(),
                        claim.job.id());
            }
            release(sql, claim.job, Optional.of(reason));
        });
    }

    /**
     * Requeues the job if {@code again} gives a reason to, and otherwise removes it from the queue. A job that has been
     * killed, or has a recorded failure, is never requeued.
     */
    void release(Handle sql, StoredJob job, Optional<String> again) {
        Map<Integer, String> kills = new Kills(database).of(job.run());
        if (again.isPresent()
                && !kills.containsKey(job.id())
                && !kills.containsKey(Kills.WHOLE_RUN)
                && new JobRow(sql, job.run(), job.id()).failure().isEmpty()) {
            new Journal(database).record(job.run(), job.id(), new Event.Retried(job.attempt() + 1, again.get()));
            sql.execute("UPDATE queue SET holder = NULL WHERE run = ? AND job = ?", job.run(), job.id());
        } else {
            sql.execute("DELETE FROM queue WHERE run = ? AND job = ?", job.run(), job.id());
            sql.execute(
                    "UPDATE jobs SET closed_at = COALESCE(closed_at, ${now}) WHERE run = ? AND id = ?",
                    job.run(),
                    job.id());
        }
        queue.endIfDone(sql, job.run());
    }

    /** Ends or requeues the jobs of a worker that is gone. A pass or a failure that the worker had seen stands. */
    List<LostJob> recoverJobsOf(Handle sql, String holder, String reason, SavedVerdict.Finder archive) {

        Jobs jobs = new Jobs(database);
        List<LostJob> lost = new ArrayList<>();
        for (Held held : database.records(
                Held.class, "SELECT run, job, retries FROM queue WHERE holder = ? ORDER BY run, job", holder)) {
            StoredJob before = jobs.get(held.run, held.job).orElseThrow();
            if (!before.status().isFinal()) {
                Event.Judged verdict = jobs.place(before)
                        .directory()
                        .flatMap(directory -> archive.find(jobs.attempt(before), directory))
                        .map(SavedVerdict::asEvent)
                        .orElseGet(() -> new Event.Judged(
                                new Verdict.Dead(reason, Verdict.Cause.INFRASTRUCTURE),
                                Duration.between(before.startedAt().orElseGet(Instant::now), Instant.now())));
                new LostAttempts(database).add(sql, before);
                new Journal(database).record(held.run, held.job, verdict);
            }
            StoredJob judged = jobs.get(held.run, held.job).orElseThrow();
            boolean again = judged.status() == Status.DEAD && judged.earlier().size() < held.retries;
            release(sql, judged, Optional.of(judged.detail()).filter(any -> again));
            lost.add(new LostJob(jobs.get(held.run, held.job).orElseThrow(), reason));
        }
        return lost;
    }
}

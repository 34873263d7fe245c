package io.loligo.runner.store;

import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.YamlReader;
import io.loligo.runner.Event;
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

/** How workers take jobs from the queue and give them back. Each write checks, in its transaction, that the job is still theirs. */
public final class Claims {
    private final Database database;
    private final JobQueue queue;

    Claims(Database database) {
        this.database = database;
        this.queue = new JobQueue(database);
    }

    /** The first of the jobs in a tube that want the same machines. */
    public record Head(String run, int job, String tube, String kind, int priority, long turn) {
        public Demand demand() {
            Mapping keys = YamlReader.parse(kind, "the queue").asMapping("a job's kind");
            return Demand.of(keys.count("count").orElse(0), keys);
        }
    }

    /** A job that a worker has, with the machines that were locked for it. */
    public record Claim(String holder, StoredJob job, String owner, Path directory, int retries, List<Host> hosts) {}

    /** A job whose worker was lost. Its directory may be on another host. */
    public record Buried(StoredJob job, Path directory, String reason) {}

    /** In their turn. It jumps from kind to kind in the index, so the length of the queue does not matter. */
    public List<Head> heads(List<String> tubes) {
        List<Head> heads = new ArrayList<>();
        for (String tube = next(""); !tube.isEmpty(); tube = next(tube)) {
            Optional<Head> head = (tubes.isEmpty() || tubes.contains(tube)) && !queue.isPaused(tube)
                    ? first(tube, ">", "", "")
                    : Optional.empty();
            for (; head.isPresent(); head = first(tube, ">", head.get().kind, "")) {
                heads.add(head.get());
            }
        }
        heads.sort(Comparator.comparingInt(Head::priority).thenComparingLong(Head::turn));
        return heads;
    }

    private String next(String tube) {
        return database
                .list(
                        String.class,
                        "SELECT tube FROM queue WHERE holder IS NULL AND tube > ? ORDER BY tube, kind, priority, turn LIMIT 1",
                        tube)
                .stream()
                .findFirst()
                .orElse("");
    }

    private Optional<Head> first(String tube, String relation, String kind, String more) {
        return heads(
                "tube = ? AND kind " + relation + " ? " + more + " ORDER BY tube, kind, priority, turn LIMIT 1"
                        + (more.isEmpty() ? "" : " ${lock_or_skip}"),
                tube,
                kind);
    }

    private Optional<Head> heads(String clauses, Object... arguments) {
        return database
                .rows(
                        "SELECT * FROM queue WHERE holder IS NULL AND " + clauses,
                        row -> new Head(
                                row.getString("run"),
                                row.getInt("job"),
                                row.getString("tube"),
                                row.getString("kind"),
                                row.getInt("priority"),
                                row.getLong("turn")),
                        arguments)
                .stream()
                .findFirst();
    }

    /** The first job of the head's kind that no other worker is taking, together with all its machines; or nothing. */
    public Optional<Claim> claim(String holder, Head kind, int reserve, Path archive) {
        return database.change(sql -> {
            Holders.require(database, holder);
            return first(kind.tube, "=", kind.kind, "AND expires_at + 0 >= ${now}")
                    .flatMap(head -> {
                        Optional<List<Host>> hosts = new Hosts(database)
                                .lock(
                                        kind.demand(),
                                        reserve,
                                        new Hosts.Locker(
                                                owner(head),
                                                directory(head, archive).toString(),
                                                Optional.of(holder)));
                        if (hosts.isEmpty()) {
                            waitFor(head, kind.demand().toString());
                        }
                        return hosts.map(locked -> take(sql, holder, head, locked, archive));
                    });
        });
    }

    /** This very job, whose machines come from elsewhere. */
    public Optional<Claim> claimExactly(String holder, Head wanted, Path archive) {
        return database.change(sql -> {
            Holders.require(database, holder);
            return heads("turn = ? AND expires_at >= ${now} AND " + JobQueue.UNPAUSED + " ${lock_or_skip}", wanted.turn)
                    .map(head -> take(sql, holder, head, List.of(), archive));
        });
    }

    /** Says what a job that is still in the queue lacks. */
    public void waitFor(Head head, String what) {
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

    private String owner(Head head) {
        return database.list(String.class, "SELECT owner FROM runs WHERE name = ?", head.run)
                .get(0);
    }

    private static Path directory(Head head, Path archive) {
        return archive.resolve(head.run).resolve(Integer.toString(head.job));
    }

    private Claim take(Handle sql, String holder, Head head, List<Host> hosts, Path archive) {
        sql.execute("UPDATE queue SET holder = ? WHERE turn = ?", holder, head.turn);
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
                owner(head),
                directory(head, archive),
                database.list(Integer.class, "SELECT retries FROM queue WHERE turn = ?", head.turn)
                        .get(0),
                hosts);
    }

    /** A run's reports go where its first worker keeps its archive. */
    static void place(Handle sql, String run, Path archive) {
        sql.execute(
                "UPDATE runs SET archive = ? WHERE name = ? AND archive = ''",
                archive.resolve(run).toString(),
                run);
    }

    /** Throws {@link Holders.Lost} if the job has been taken away. */
    public void record(Claim claim, Event event) {
        database.write(sql -> {
            Holders.require(database, claim.holder);
            new Journal(database).record(claim.job.run(), claim.job.id(), event);
        });
    }

    /** Gives the job back: for good, or with a reason for another try. */
    public void release(Claim claim, Optional<String> again) {
        database.write(sql -> {
            Holders.require(database, claim.holder);
            release(sql, claim.job, again);
        });
    }

    private void release(Handle sql, StoredJob job, Optional<String> again) {
        Map<Integer, String> kills = new Kills(database).of(job.run());
        if (again.isPresent() && !kills.containsKey(job.id()) && !kills.containsKey(Kills.WHOLE_RUN)) {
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

    /** A verdict that the holder had recorded stands. */
    List<Buried> bury(Handle sql, String holder, String reason) {
        record Held(Head head, int retries) {}
        List<Buried> buried = new ArrayList<>();
        for (Held held : database.rows(
                "SELECT * FROM queue WHERE holder = ? ORDER BY run, job",
                row -> new Held(
                        new Head(row.getString("run"), row.getInt("job"), "", row.getString("kind"), 0, 0),
                        row.getInt("retries")),
                holder)) {
            StoredJob job = new Jobs(database).get(held.head.run, held.head.job).orElseThrow();
            if (!job.status().isFinal()) {
                new Journal(database)
                        .record(
                                job.run(),
                                job.id(),
                                new Event.Judged(
                                        new Verdict.Dead(reason, Verdict.Cause.INFRASTRUCTURE),
                                        Duration.between(job.startedAt().orElseGet(Instant::now), Instant.now())));
            }
            if (held.head.demand().isForCloud()) {
                sql.execute("INSERT INTO orphans VALUES (?) ON CONFLICT DO NOTHING", cloudRun(job.run(), holder));
            }
            StoredJob judged = new Jobs(database).get(job.run(), job.id()).orElseThrow();
            boolean again = !job.status().isFinal() && job.earlier().size() < held.retries;
            if (!again) {
                buried.add(new Buried(judged, new Jobs(database).place(job).directory(), judged.detail()));
            }
            release(sql, job, Optional.of(reason).filter(any -> again));
        }
        return buried;
    }

    /** What a cloud's resources are marked with. With the holder in it, no worker can take another's machines for its own. */
    public static String cloudRun(String run, String holder) {
        return run + "/" + holder;
    }

    /** Those whose worker was lost, and whose machines may still be in the cloud. */
    public List<String> orphans() {
        return database.list(String.class, "SELECT name FROM orphans");
    }

    public void forgetOrphan(String cloudRun) {
        database.write(sql -> sql.execute("DELETE FROM orphans WHERE name = ?", cloudRun));
    }
}

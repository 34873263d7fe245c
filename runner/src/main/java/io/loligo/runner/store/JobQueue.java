package io.loligo.runner.store;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.loligo.facets.InputException;
import io.loligo.facets.job.Job;
import io.loligo.facets.yaml.Fields;
import io.loligo.facets.yaml.YamlWriter;
import io.loligo.runner.secrets.SealedConfig;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jdbi.v3.core.Handle;

/**
 * The jobs that wait for a worker. Jobs with a lower priority number start first, and among equals the older job does.
 */
public final class JobQueue {
    static final String PROCESS = "queue";
    static final String UNPAUSED =
            "NOT EXISTS (SELECT 1 FROM pauses WHERE pauses.tube IN (queue.tube, '') AND until > ${now})";

    private final Database database;

    JobQueue(Database database) {
        this.database = database;
    }

    /**
     * A job to be queued.
     *
     * @param sizes the job's cloud machine sizes; equal for jobs that could run on the same machines
     */
    public record Entry(
            Job job,
            String tube,
            int priority,
            Duration life,
            int retries,
            String sizes,
            Optional<SealedConfig.Key> key) {
        public Entry(Job job, String tube, int priority, Duration life, int retries, String sizes) {
            this(job, tube, priority, life, retries, sizes, Optional.empty());
        }

        /**
         * Returns this entry with the key of its sealed config. The store keeps the key only while the job is in the
         * queue.
         */
        public Entry withKey(Optional<SealedConfig.Key> lent) {
            return new Entry(job, tube, priority, life, retries, sizes, lent);
        }
    }

    public record Waiting(String run, int job, String description, String tube, int priority, String detail) {}

    public record Tube(String name, long count, boolean paused) {}

    /** Adds jobs to a run, and creates the run if needed. Returns the first new job's id. */
    public int add(String run, RunInfo info, List<Entry> entries) {
        List<String> configs = entries.parallelStream()
                .map(entry -> YamlWriter.write(entry.job.config()))
                .toList();
        List<String> kinds = entries.parallelStream().map(JobQueue::kind).toList();
        return database.change(sql -> {
            Journal.insertRun(sql, new NewRun(run, info, Path.of(""), RunPlacement.QUEUE, List.of()), PROCESS);
            if (sql.execute(
                            "UPDATE runs SET ended_at = NULL, reported = FALSE, status = CASE WHEN status = 'queued' THEN status ELSE 'running' END WHERE name = ? AND process = ?",
                            run,
                            PROCESS)
                    == 0) {
                throw new InputException("There is a run called " + run
                        + " that was not started through the queue. Choose another name.");
            }
            int first = 1 + new Jobs(database).count(run);
            long now = database.list(Long.class, "SELECT ${now}").get(0);
            Journal.insertJobs(
                    sql,
                    run,
                    first,
                    entries.stream().map(entry -> entry.job.description()).toList(),
                    configs);
            Batches.insert(
                    sql,
                    "INSERT INTO queue (run, job, tube, kind, priority, expires_at, retries, key_id, key_secret) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
                    entries.size(),
                    index -> {
                        Entry entry = entries.get(index);
                        return List.of(
                                run,
                                first + index,
                                entry.tube,
                                kinds.get(index),
                                entry.priority,
                                now + entry.life.toMillis(),
                                entry.retries,
                                entry.key.map(SealedConfig.Key::id).orElse(""),
                                entry.key.map(SealedConfig.Key::secret).orElse(""));
                    });
            Journal.append(sql, run, 0, "queued", "");
            database.announce();
            return first;
        });
    }

    /** Returns the key that was queued with a sealed config. */
    public Optional<SealedConfig.Key> queuedKey(String id) {
        return database
                .list(String.class, "SELECT key_secret FROM queue WHERE key_id = ? AND key_id <> '' LIMIT 1", id)
                .stream()
                .findFirst()
                .map(secret -> new SealedConfig.Key(id, secret));
    }

    private static String kind(Entry entry) {
        Map<String, Object> fields = Demand.of(entry.job.config()).fields();
        fields.put("sizes", entry.sizes);
        return Fields.json(fields);
    }

    /** Sets who is mailed when the run ends. If the run has already ended, its mail becomes due at once. */
    public void mailTo(String run, String recipients) {
        database.write(sql -> {
            if (sql.execute(
                            "UPDATE runs SET email = ?, reported = FALSE WHERE name = ? AND process = ?",
                            recipients,
                            run,
                            PROCESS)
                    == 0) {
                throw new InputException("The queue has no run called " + run + ".");
            }
            database.announce();
        });
    }

    /** Returns the waiting jobs in the order in which they would start. An empty tube name means all tubes. */
    public List<Waiting> waiting(String tube, int limit) {
        return database.records(
                Waiting.class,
                "SELECT jobs.run, job, description, tube, priority, detail FROM (SELECT * FROM queue WHERE holder IS NULL AND ? IN ('', tube) ORDER BY priority, turn LIMIT ?) AS first"
                        + " JOIN jobs ON jobs.run = first.run AND jobs.id = first.job ORDER BY priority, turn",
                tube,
                limit);
    }

    /** The tubes that have jobs waiting, or are paused. */
    public List<Tube> tubes() {
        return database
                .list(
                        String.class,
                        "SELECT tube FROM queue WHERE holder IS NULL UNION SELECT tube FROM pauses WHERE tube <> '' AND until > ${now} ORDER BY tube")
                .stream()
                .map(this::tube)
                .toList();
    }

    public Tube tube(String name) {
        return new Tube(
                name,
                database.list(Long.class, "SELECT COUNT(*) FROM queue WHERE holder IS NULL AND tube = ?", name)
                        .get(0),
                isPaused(name));
    }

    boolean isPaused(String tube) {
        return !database.list(String.class, "SELECT tube FROM pauses WHERE tube IN (?, '') AND until > ${now}", tube)
                .isEmpty();
    }

    /** Pauses a tube for the given time, or resumes it if the time is zero. An empty tube name means all tubes. */
    public void pause(String tube, Duration time) {
        database.write(sql -> {
            sql.execute("DELETE FROM pauses WHERE ? IN ('', tube)", tube);
            sql.execute("INSERT INTO pauses VALUES (?, ${now} + ?)", tube, time.toMillis());
            Journal.append(sql, "", 0, "paused", tube);
            database.announce();
        });
    }

    /** Whether any of the tubes has a job that runs, or that waits and is not paused. An empty list means all tubes. */
    public boolean hasWork(List<String> tubes) {
        return (tubes.isEmpty() ? List.of("") : tubes)
                .stream()
                        .anyMatch(tube -> !database.list(
                                        Integer.class,
                                        "SELECT job FROM queue WHERE ? IN ('', tube) AND (holder IS NOT NULL OR "
                                                + UNPAUSED + ") LIMIT 1",
                                        tube)
                                .isEmpty());
    }

    /** Marks as dead the waiting jobs of the runs whose names contain the text. Returns the number of jobs. */
    public int delete(String tube, String text, String asker) {
        return database.change(sql -> drop(
                sql,
                "deleted from the queue by " + asker,
                "? IN ('', tube) AND REPLACE(run, ?, '') <> run",
                tube,
                text));
    }

    public void expire() {
        if (!database.list(Integer.class, "SELECT job FROM queue WHERE holder IS NULL AND expires_at < ${now} LIMIT 1")
                .isEmpty()) {
            database.write(sql -> drop(sql, "It expired in the queue.", "expires_at < ${now}"));
        }
    }

    /** Removes the waiting jobs that match the SQL condition {@code which}, and marks them as dead. */
    @CanIgnoreReturnValue
    int drop(Handle sql, String reason, String which, Object... arguments) {
        List<Map.Entry<String, Integer>> jobs = database.rows(
                "DELETE FROM queue WHERE holder IS NULL AND " + which + " RETURNING run, job",
                row -> Map.entry(row.getString(1), row.getInt(2)),
                arguments);
        jobs.forEach(job -> sql.execute(
                "UPDATE jobs SET status = 'dead', detail = ?, cut_short = TRUE, closed_at = ${now} WHERE run = ? AND id = ?",
                reason,
                job.getKey(),
                job.getValue()));
        jobs.stream().map(Map.Entry::getKey).distinct().sorted().forEach(run -> endIfDone(sql, run));
        return jobs.size();
    }

    /**
     * Ends the run if it has no job left in the queue. The run's row is locked first, or two workers that finish its
     * last two jobs would each still see the other's job.
     */
    void endIfDone(Handle sql, String run) {
        database.list(String.class, "SELECT name FROM runs WHERE name = ? ${lock}", run);
        if (database.list(Integer.class, "SELECT job FROM queue WHERE run = ? LIMIT 1", run)
                .isEmpty()) {
            Journal.end(sql, run);
        }
        Journal.append(sql, run, 0, "queue", "");
        database.announce();
    }

    /**
     * Returns the runs that have ended and have no reports yet, each with its mail recipients. Only one caller gets
     * each run.
     */
    public Map<String, Optional<String>> takeEnded(Path archive) {
        String due = "NOT reported AND ended_at IS NOT NULL";
        return database.list(String.class, "SELECT name FROM runs WHERE " + due).isEmpty()
                ? Map.of()
                : database.change(sql -> {
                    Map<String, Optional<String>> runs = new LinkedHashMap<>();
                    database.rows(
                                    "UPDATE runs SET reported = TRUE WHERE " + due + " RETURNING name, email",
                                    row -> Map.entry(row.getString(1), Columns.text(row, "email")))
                            .forEach(run -> runs.put(run.getKey(), run.getValue()));
                    runs.keySet().forEach(run -> Claims.place(sql, run, archive));
                    return runs;
                });
    }
}

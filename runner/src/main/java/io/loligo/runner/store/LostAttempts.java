package io.loligo.runner.store;

import io.loligo.runner.AttemptId;
import io.loligo.runner.Event;
import io.loligo.runner.SavedVerdict;
import io.loligo.runner.Verdict;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.jdbi.v3.core.Handle;

/**
 * The attempts that were taken from workers whose lease expired. Such a worker may have seen a failure that it could
 * not record. That failure counts only if it was seen before the job was taken away: after that, the machines' new
 * owner kills the job's commands.
 */
public final class LostAttempts {
    private final Database database;

    LostAttempts(Database database) {
        this.database = database;
    }

    /**
     * Records a lost attempt. It is marked as checked if its files are on this host, since the caller has just read
     * them.
     */
    void add(Handle sql, StoredJob job) {
        sql.execute(
                "INSERT INTO lost_attempts SELECT run, id, attempt, place, COALESCE(directory, ''), ${now}, place = ? FROM jobs WHERE run = ? AND id = ? ON CONFLICT DO NOTHING",
                database.place,
                job.run(),
                job.id());
    }

    /** Looks for failures in the files of this host's lost attempts, which another host could not read. */
    public void check(SavedVerdict.Finder archive) {
        record Unchecked(AttemptId attempt, Path directory) {}
        for (Unchecked lost : database.rows(
                "SELECT run, unique_id, job, attempt, directory FROM lost_attempts JOIN runs ON name = run WHERE place = ? AND NOT checked",
                row -> new Unchecked(
                        new AttemptId(row.getString(1), row.getString(2), row.getInt(3), row.getInt(4)),
                        Path.of(row.getString(5))),
                database.place)) {
            archive.find(lost.attempt, lost.directory)
                    .filter(saved -> saved.verdict().isConclusiveFailure())
                    .ifPresent(saved -> recordFailure(lost.attempt, saved.verdict(), saved.seenAt()));
            database.write(sql -> sql.execute(
                    "UPDATE lost_attempts SET checked = TRUE WHERE run = ? AND job = ? AND attempt = ?",
                    lost.attempt.run(),
                    lost.attempt.job(),
                    lost.attempt.number()));
        }
    }

    /**
     * Makes the failure the job's verdict, whatever later attempts show. Does nothing if the failure was seen after the
     * attempt was lost.
     */
    public void recordFailure(AttemptId attempt, Verdict failure, Instant seenAt) {
        database.write(sql -> {
            if (database.list(
                            Integer.class,
                            "SELECT job FROM lost_attempts WHERE run = ? AND job = ? AND attempt = ? AND lost_at >= ?",
                            attempt.run(),
                            attempt.job(),
                            attempt.number(),
                            seenAt.toEpochMilli())
                    .isEmpty()) {
                return;
            }
            boolean held = database.list(
                            Boolean.class,
                            "SELECT holder IS NOT NULL FROM queue WHERE run = ? AND job = ? ${lock}",
                            attempt.run(),
                            attempt.job())
                    .contains(true);
            new JobRow(sql, attempt.run(), attempt.job()).keepFailure(failure);
            StoredJob job = new Jobs(database).get(attempt.run(), attempt.job()).orElseThrow();
            if (!held || job.status().isFinal()) {
                new Journal(database)
                        .record(
                                job.run(),
                                job.id(),
                                new Event.Judged(failure, job.duration().orElse(Duration.ZERO)));
            }
            if (!held) {
                // Reports that have been written or mailed are wrong now.
                sql.execute("UPDATE runs SET reported = FALSE WHERE name = ?", job.run());
                new Claims(database).release(sql, job, Optional.empty());
            }
        });
    }
}

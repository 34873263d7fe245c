package io.loligo.runner.store;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.loligo.facets.yaml.Fields;
import io.loligo.provisioner.UnavailableException;
import io.loligo.runner.SavedVerdict;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * The processes that hold jobs and machines. A process owns its jobs and locks while its row exists. Another process
 * deletes the row once the lease has expired.
 */
public final class ProcessLeases {
    private final Database database;

    ProcessLeases(Database database) {
        this.database = database;
    }

    /**
     * A process with a lease: a worker, or a command that has locked machines for one job.
     *
     * @param name the host and process
     * @param tubes the tubes that the worker serves; empty for all tubes
     * @param maxJobs 0 unless the process is a worker
     */
    public record Holder(String id, String name, List<String> tubes, int maxJobs, Duration lease) {}

    /** A holder's current state. {@code silence} is the time since it last renewed its lease. */
    public record HolderStatus(Holder holder, Instant startedAt, Duration silence, int jobs) {}

    /** Thrown when this process's lease has expired, and its jobs and machines have been taken from it. */
    public static final class Lost extends UnavailableException {
        Lost() {
            super("This process was silent for longer than its lease, so its jobs and machines were taken from it.");
        }
    }

    public void register(Holder holder) {
        database.write(sql -> {
            sql.execute(
                    "INSERT INTO holders VALUES (?, ?, ?, ?, ?, ${now}, ${now})",
                    holder.id,
                    holder.name,
                    Fields.json(holder.tubes),
                    holder.maxJobs,
                    holder.lease.toMillis());
            sql.execute(
                    "DELETE FROM commits WHERE at < ${now} - ?",
                    Duration.ofDays(1).toMillis());
            Journal.append(sql, "", 0, "workers", holder.name);
        });
    }

    /** Renews a lease. Returns false if another process has already removed the lease. */
    public boolean renew(String id) {
        return database.read(sql -> sql.execute("UPDATE holders SET renewed_at = ${now} WHERE id = ?", id)) == 1;
    }

    /**
     * Throws {@link Lost} if the lease is gone. Otherwise no process can delete the lease until the transaction ends.
     */
    static void require(Database database, String id) {
        if (database.list(String.class, "SELECT id FROM holders WHERE id = ? ${pin}", id)
                .isEmpty()) {
            throw new Lost();
        }
    }

    public List<HolderStatus> all() {
        return database.rows(
                "SELECT *, ${now} - renewed_at AS silence, (SELECT COUNT(*) FROM queue WHERE holder = holders.id) AS jobs FROM holders ORDER BY name",
                row -> new HolderStatus(
                        new Holder(
                                row.getString("id"),
                                row.getString("name"),
                                Columns.texts(row, "tubes"),
                                row.getInt("seats"),
                                Duration.ofMillis(row.getLong("lease"))),
                        Instant.ofEpochMilli(row.getLong("started_at")),
                        Duration.ofMillis(row.getLong("silence")),
                        row.getInt("jobs")));
    }

    public List<HolderStatus> workers() {
        return all().stream().filter(seen -> seen.holder.maxJobs > 0).toList();
    }

    /** Gives up a lease. Returns the jobs that the holder still had, which have now been ended or requeued. */
    @CanIgnoreReturnValue
    public List<Claims.LostJob> retire(String id, SavedVerdict.Finder archive) {
        return remove(archive, "id = ? ${lock}", id);
    }

    /**
     * Removes all expired leases, and ends or requeues their jobs. After a restart of the database server, every holder
     * first gets one lease period to reconnect.
     */
    public List<Claims.LostJob> reap(SavedVerdict.Finder archive) {
        String silent = "renewed_at + lease < ${now} AND ${started} + lease < ${now}";
        return database.list(String.class, "SELECT id FROM holders WHERE " + silent)
                        .isEmpty()
                ? List.of()
                : remove(archive, silent + " ${lock_or_skip}");
    }

    private List<Claims.LostJob> remove(SavedVerdict.Finder archive, String which, Object... arguments) {
        return database.change(sql -> {
            List<Claims.LostJob> lost = new ArrayList<>();
            for (Map.Entry<String, String> holder : database.rows(
                    "SELECT id, name FROM holders WHERE " + which,
                    row -> Map.entry(row.getString(1), row.getString(2)),
                    arguments)) {
                sql.execute("DELETE FROM holders WHERE id = ?", holder.getKey());
                lost.addAll(new Claims(database)
                        .recoverJobsOf(
                                sql,
                                holder.getKey(),
                                "Its worker, " + holder.getValue() + ", stopped answering.",
                                archive));
                Journal.append(sql, "", 0, "workers", holder.getValue());
            }
            database.announce();
            return lost;
        });
    }
}

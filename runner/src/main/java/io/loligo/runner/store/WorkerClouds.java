package io.loligo.runner.store;

import java.time.Duration;
import java.util.List;

/**
 * The cloud projects in which workers may have resources. A lost worker's row stays until another worker has cleaned up
 * after it.
 */
public final class WorkerClouds {
    private final Database database;

    WorkerClouds(Database database) {
        this.database = database;
    }

    /** A worker's use of a cloud project. The project is empty if version 0.1.0 recorded the worker. */
    public record Use(String worker, String project) {}

    /** Records the use. A worker calls this before it creates anything in the project. */
    public void add(Use use) {
        database.write(sql -> sql.execute(
                "INSERT INTO worker_clouds (holder, project) VALUES (?, ?) ON CONFLICT DO NOTHING",
                use.worker,
                use.project));
    }

    public void remove(Use use) {
        database.write(sql ->
                sql.execute("DELETE FROM worker_clouds WHERE holder = ? AND project = ?", use.worker, use.project));
    }

    /**
     * Notes a clean-up after a lost worker. The row stays until a clean-up comes this long after the first, because a
     * worker that has only stalled may still finish a boot.
     */
    public void noteCleaned(Use use, Duration grace) {
        database.write(sql -> {
            sql.execute(
                    "DELETE FROM worker_clouds WHERE holder = ? AND project = ? AND cleaned_at < ${now} - ?",
                    use.worker,
                    use.project,
                    grace.toMillis());
            sql.execute(
                    "UPDATE worker_clouds SET cleaned_at = ${now} WHERE holder = ? AND project = ? AND cleaned_at IS NULL",
                    use.worker,
                    use.project);
        });
    }

    public List<Use> ofLostWorkers() {
        return database.records(
                Use.class,
                "SELECT holder AS worker, project FROM worker_clouds WHERE holder NOT IN (SELECT id FROM holders) ORDER BY holder, project");
    }
}

package io.loligo.runner.store;

import io.loligo.runner.Status;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Questions about jobs. */
public final class Jobs {
    private final Database database;

    Jobs(Database database) {
        this.database = database;
    }

    public List<StoredJob> of(String run) {
        return select("WHERE run = ? ORDER BY id", run);
    }

    public Optional<StoredJob> get(String run, int id) {
        return select("WHERE run = ? AND id = ?", run, id).stream().findFirst();
    }

    private List<StoredJob> select(String clauses, Object... arguments) {
        return database.read(sql -> sql.select("SELECT * FROM jobs " + clauses, arguments)
                .map((row, context) -> new StoredJob(
                        row.getString("run"),
                        row.getInt("id"),
                        row.getString("description"),
                        Status.of(row.getString("status")),
                        row.getString("detail"),
                        row.getString("output"),
                        Columns.time(row, "started_at"),
                        Columns.number(row, "duration").map(Duration::ofMillis),
                        Columns.time(row, "closed_at").isPresent()))
                .list());
    }
}

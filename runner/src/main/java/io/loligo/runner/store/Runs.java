package io.loligo.runner.store;

import io.loligo.facets.InputException;
import io.loligo.runner.Status;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jdbi.v3.core.Handle;

/** Questions about runs. */
public final class Runs {
    public static final String LATEST = "latest";

    private final Database database;

    Runs(Database database) {
        this.database = database;
    }

    public List<StoredRun> newest(int limit) {
        return select("ORDER BY started_at DESC LIMIT ?", limit);
    }

    public Optional<StoredRun> named(String name) {
        return select("WHERE name = ?", name).stream().findFirst();
    }

    /** The run that a user means: by its name, by a part that only its name has, or {@value #LATEST}. */
    public StoredRun find(String wanted) {
        List<StoredRun> matches = wanted.equals(LATEST)
                ? newest(1)
                : named(wanted)
                        .map(List::of)
                        .orElseGet(() ->
                                select("WHERE REPLACE(name, ?, '') <> name ORDER BY started_at DESC LIMIT 5", wanted));
        if (matches.size() == 1) {
            return matches.get(0);
        }
        List<String> names = (matches.isEmpty() ? newest(5) : matches)
                .stream().map(StoredRun::name).toList();
        if (names.isEmpty()) {
            throw new InputException("There has been no run yet. Start one with: loligo openstack --suite dummy");
        }
        throw new InputException((matches.isEmpty() ? "No run has '" : "Several runs have '") + wanted
                + "' in the name. The newest: " + String.join(", ", names) + ".");
    }

    /** The one that is named, or with no name the newest, if it has jobs that were cut short. */
    public StoredRun resumable(String wanted) {
        String unfinished = "scope <> '' AND name IN (SELECT run FROM jobs WHERE cut_short)";
        if (wanted.isEmpty()) {
            return select("WHERE ended_at IS NOT NULL AND " + unfinished + " ORDER BY started_at DESC LIMIT 1").stream()
                    .findFirst()
                    .orElseThrow(() -> new InputException(
                            "There is nothing to resume: no run that has ended has unfinished jobs."));
        }
        StoredRun run = find(wanted);
        if (run.endedAt().isEmpty()
                || select("WHERE name = ? AND " + unfinished, run.name()).isEmpty()) {
            throw new InputException("There is nothing to resume: the run " + run.name()
                    + (run.endedAt().isEmpty() ? " is still going." : " has no unfinished job on a cloud."));
        }
        return run;
    }

    public boolean anyUnended() {
        return !select("WHERE ended_at IS NULL LIMIT 1").isEmpty();
    }

    /** Grows with every change to the store. */
    public long revision() {
        return database.read(sql -> sql.createQuery("SELECT COALESCE(MAX(id), 0) FROM events")
                .mapTo(Long.class)
                .one());
    }

    private List<StoredRun> select(String clauses, Object... arguments) {
        return database.read(sql -> sql.select("SELECT * FROM runs " + clauses, arguments)
                .map((row, context) -> run(sql, row))
                .list());
    }

    private static StoredRun run(Handle sql, ResultSet row) throws SQLException {
        Map<Status, Integer> counts = new EnumMap<>(Status.class);
        sql.select("SELECT status, COUNT(*) FROM jobs WHERE run = ? GROUP BY status", row.getString("name"))
                .map((count, context) -> Map.entry(Status.of(count.getString(1)), count.getInt(2)))
                .forEach(count -> counts.put(count.getKey(), count.getValue()));
        Origins origins = new Origins(
                row.getString("cloud"),
                row.getString("scope"),
                row.getString("teardown"),
                Columns.text(row, "key_file").map(Path::of),
                Columns.text(row, "jump_host"),
                Columns.texts(row, "flags"));
        return new StoredRun(
                row.getString("name"),
                row.getString("suite"),
                row.getString("owner"),
                Path.of(row.getString("archive")),
                origins,
                Instant.ofEpochMilli(row.getLong("started_at")),
                Columns.time(row, "ended_at"),
                counts,
                Columns.text(row, "upload_to"),
                row.getBoolean("upload_private"),
                Columns.text(row, "uploaded"));
    }
}

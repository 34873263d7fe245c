package io.loligo.runner.store;

import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * The runs that investigate a job of another run. They are left out of every suite's history, and never count as the
 * latest run.
 */
public final class Investigations {
    static final String IS_NONE = "name NOT IN (SELECT run FROM investigations)";

    private final Database database;

    Investigations(Database database) {
        this.database = database;
    }

    public void save(StoredInvestigation state) {
        String belief = state.belief().stream()
                .map(each -> each.commit() + " " + (float) each.chance())
                .collect(Collectors.joining("\n"));
        database.write(sql -> {
            sql.execute("DELETE FROM investigations WHERE run = ?", state.run());
            sql.execute(
                    "INSERT INTO investigations VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
                    state.run(),
                    state.sourceRun(),
                    state.sourceJob(),
                    state.bisect(),
                    state.repository(),
                    String.join("\n", state.tries()),
                    state.report(),
                    belief,
                    Journal.now());
            Journal.append(sql, state.run(), 0, "investigation", "");
        });
    }

    public Optional<StoredInvestigation> named(String run) {
        return select("WHERE run = ?", run).stream().findFirst();
    }

    /** Returns the job's investigations, newest first. */
    public List<StoredInvestigation> of(StoredJob job) {
        return select(
                "WHERE source_run = ? AND source_job = ? AND run IN (SELECT name FROM runs) ORDER BY saved_at DESC",
                job.run(),
                job.id());
    }

    private List<StoredInvestigation> select(String clauses, Object... arguments) {
        return database.rows(
                "SELECT * FROM investigations " + clauses,
                row -> new StoredInvestigation(
                        row.getString("run"),
                        row.getString("source_run"),
                        row.getInt("source_job"),
                        row.getString("bisect"),
                        row.getString("repository"),
                        row.getString("tries").lines().toList(),
                        row.getString("report"),
                        row.getString("belief")
                                .lines()
                                .map(line -> line.split(" ", 2))
                                .map(words -> new StoredInvestigation.Chance(words[0], Double.parseDouble(words[1])))
                                .toList()),
                arguments);
    }
}

package io.loligo.runner.store;

import java.util.HashMap;
import java.util.Map;

/** Requests to kill jobs. The process that runs the jobs polls for the requests, so they can be made from any host. */
public final class Kills {
    /** The job id that stands for all of a run's jobs. */
    public static final int WHOLE_RUN = 0;

    private final Database database;

    Kills(Database database) {
        this.database = database;
    }

    public void ask(String run, int job, String asker) {
        database.write(sql -> {
            sql.execute("INSERT INTO kills VALUES (?, ?, ?) ON CONFLICT DO NOTHING", run, job, "killed by " + asker);
            Journal.append(sql, run, job, "kill", asker);
            new JobQueue(database)
                    .drop(sql, "killed by " + asker + " before it started", "run = ? AND ? IN (0, job)", run, job);
            database.announce();
        });
    }

    /** Returns the run's kill requests, as the reason for each job id. */
    public Map<Integer, String> of(String run) {
        Map<Integer, String> reasons = new HashMap<>();
        database.rows(
                        "SELECT job, reason FROM kills WHERE run = ?",
                        row -> Map.entry(row.getInt(1), row.getString(2)),
                        run)
                .forEach(kill -> reasons.put(kill.getKey(), kill.getValue()));
        return reasons;
    }
}

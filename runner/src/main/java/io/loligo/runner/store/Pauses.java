package io.loligo.runner.store;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * The jobs that are paused after a failure. The process that runs a job polls here, so the job can be released from any
 * host.
 */
public final class Pauses {
    private final Database database;

    Pauses(Database database) {
        this.database = database;
    }

    /** Returns the run's paused jobs, each with the time at which its pause expires. */
    public Map<Integer, Instant> of(String run) {
        Map<Integer, Instant> pauses = new TreeMap<>();
        database.rows(
                        "SELECT id, paused_until FROM jobs WHERE run = ? AND status = 'running' AND paused_until IS NOT NULL AND NOT released",
                        row -> Map.entry(row.getInt(1), Instant.ofEpochMilli(row.getLong(2))),
                        run)
                .forEach(pause -> pauses.put(pause.getKey(), pause.getValue()));
        return pauses;
    }

    /**
     * Releases the given jobs, or all of the run's if the list is empty. Returns the ids of the jobs that were paused.
     */
    public List<Integer> release(String run, List<Integer> jobs) {
        List<Integer> paused = of(run).keySet().stream()
                .filter(job -> jobs.isEmpty() || jobs.contains(job))
                .toList();
        database.write(sql -> {
            for (int job : paused) {
                sql.execute("UPDATE jobs SET released = TRUE WHERE run = ? AND id = ?", run, job);
                Journal.append(sql, run, job, "release", "");
            }
            database.announce();
        });
        return paused;
    }

    public boolean isReleased(String run, int job) {
        return !database.list(Integer.class, "SELECT id FROM jobs WHERE run = ? AND id = ? AND released", run, job)
                .isEmpty();
    }
}

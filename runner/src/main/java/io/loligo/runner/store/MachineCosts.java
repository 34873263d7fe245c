package io.loligo.runner.store;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** Adds up the time for which jobs have had machines. */
public final class MachineCosts {
    private static final int RECENT_JOBS = 5;

    private final Database database;

    MachineCosts(Database database) {
        this.database = database;
    }

    private record Use(MachineCost cost, boolean reused) {}

    /**
     * Returns a run's machine time, counting up to now for machines that still run. Returns empty if the run has had no
     * machine.
     */
    public Optional<MachineCost> of(String run) {
        return database
                .rows(
                        "SELECT * FROM machines WHERE run = ?",
                        row -> cost(row, Columns.time(row, "destroyed_at").orElse(Instant.now())),
                        run)
                .stream()
                .reduce(MachineCost::plus);
    }

    /**
     * Returns the mean time of one machine in recent jobs with this description. Time after a job's end is left out,
     * since it depends on whether machines were kept. The boot time is averaged over new machines only.
     */
    public Optional<MachineCost> usual(String description) {
        List<Use> uses = database.rows(
                "SELECT machines.*, recent.closed_at FROM (SELECT run, id, closed_at FROM jobs WHERE description = ? AND status IN ('pass', 'fail')"
                        + " AND closed_at IS NOT NULL ORDER BY closed_at DESC LIMIT " + RECENT_JOBS + ") recent"
                        + " JOIN machines ON machines.run = recent.run AND machines.job = recent.id WHERE work_from IS NOT NULL",
                row -> new Use(cost(row, Instant.ofEpochMilli(row.getLong("closed_at"))), row.getBoolean("reused")),
                description);
        return mean(uses)
                .map(all -> new MachineCost(
                        mean(uses.stream().filter(use -> !use.reused).toList())
                                .map(MachineCost::boot)
                                .orElse(Duration.ZERO),
                        all.work(),
                        all.idle()));
    }

    private static Optional<MachineCost> mean(List<Use> uses) {
        return uses.stream().map(Use::cost).reduce(MachineCost::plus).map(sum -> sum.times(1.0 / uses.size()));
    }

    private static MachineCost cost(ResultSet row, Instant end) throws SQLException {
        Instant start = Columns.time(row, "requested_at").orElse(Instant.ofEpochMilli(row.getLong("created_at")));
        Instant workUntil = Columns.time(row, "work_until").orElse(end);
        Instant workFrom = Columns.time(row, "work_from").orElse(workUntil);
        Duration boot = row.getBoolean("reused")
                ? Duration.ZERO
                : between(start, Columns.time(row, "reached_at").orElse(workFrom));
        Duration work = between(workFrom, workUntil);
        return new MachineCost(boot, work, between(start.plus(boot).plus(work), end));
    }

    private static Duration between(Instant from, Instant to) {
        return to.isBefore(from) ? Duration.ZERO : Duration.between(from, to);
    }
}

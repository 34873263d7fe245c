package io.loligo.runner.store;

import io.loligo.facets.InputException;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.RunMark;
import io.loligo.runner.Status;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** Queries about runs. */
public final class Runs {
    public static final String LATEST = "latest";

    private final Database database;

    Runs(Database database) {
        this.database = database;
    }

    /** The columns that a list of runs can be narrowed by. */
    public enum Filter {
        PROJECT,
        SUITE,
        BRANCH,
        OWNER,
        STATUS;

        public String word() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public List<StoredRun> newest(int limit) {
        return newest(Map.of(), 0, limit);
    }

    public List<StoredRun> newest(Map<Filter, String> filters, long skip, int limit) {
        List<Object> arguments = new ArrayList<>();
        StringBuilder clauses = new StringBuilder("WHERE " + Investigations.IS_NONE);
        filters.forEach((filter, value) -> {
            clauses.append(" AND ").append(filter.word()).append(" = ?");
            arguments.add(value);
        });
        arguments.addAll(List.of(limit, skip));
        return select(clauses + " ORDER BY started_at DESC, name DESC LIMIT ? OFFSET ?", arguments.toArray());
    }

    /** Returns the distinct values of the filter's column among recent runs. */
    public List<String> choices(Filter filter) {
        return database.list(
                String.class,
                "SELECT DISTINCT value FROM (SELECT " + filter.word()
                        + " AS value FROM runs ORDER BY started_at DESC LIMIT 100) AS recent WHERE value <> '' ORDER BY value");
    }

    /** The runs of the same suite and project, newest first. */
    public List<StoredRun> ofSuite(RunInfo info, int limit) {
        return select(
                "WHERE suite = ? AND project = ? AND " + Investigations.IS_NONE + " ORDER BY started_at DESC LIMIT ?",
                info.suite(),
                info.project(),
                limit);
    }

    /** The names of the earlier runs of the same suite and project, newest first. */
    public List<String> before(StoredRun run, int limit) {
        return database.list(
                String.class,
                "SELECT name FROM runs WHERE suite = ? AND project = ? AND started_at < ? AND name <> ? AND "
                        + Investigations.IS_NONE + " ORDER BY started_at DESC LIMIT ?",
                run.info().suite(),
                run.info().project(),
                run.startedAt().toEpochMilli(),
                run.name(),
                limit);
    }

    /** Returns the mark that the run's cloud resources carry. The run must exist. */
    public RunMark mark(String name) {
        return RunMark.of(
                name,
                database.list(String.class, "SELECT unique_id FROM runs WHERE name = ?", name)
                        .get(0));
    }

    /** How the run's jobs were made from a suite, as YAML. */
    public Optional<String> recipe(String name) {
        return database
                .list(String.class, "SELECT recipe FROM runs WHERE name = ? AND recipe IS NOT NULL", name)
                .stream()
                .findFirst();
    }

    public void saveRecipe(String name, String yaml) {
        database.write(sql -> sql.execute("UPDATE runs SET recipe = ? WHERE name = ?", yaml, name));
    }

    /** Returns the run's owner. The run must exist. */
    public String owner(String name) {
        return database.list(String.class, "SELECT owner FROM runs WHERE name = ?", name)
                .get(0);
    }

    public Optional<StoredRun> named(String name) {
        return select("WHERE name = ?", name).stream().findFirst();
    }

    /** Finds a run by its name, by a part of its name that no other run has, or by {@value #LATEST}. */
    public StoredRun find(String wanted) {
        List<StoredRun> matches =
                wanted.equals(LATEST) ? newest(1) : named(wanted).map(List::of).orElseGet(() -> containing(wanted));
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

    /** Returns the five newest runs whose names contain the text. */
    public List<StoredRun> containing(String text) {
        return select("WHERE REPLACE(name, ?, '') <> name ORDER BY started_at DESC LIMIT 5", text);
    }

    /**
     * Returns the named run, or with an empty name the newest one that can be resumed. Throws unless the run has ended
     * and has jobs in a cloud that were cut short.
     */
    public StoredRun resumable(String wanted) {
        String unfinished =
                "scope <> '' AND name IN (SELECT run FROM jobs WHERE cut_short) AND " + Investigations.IS_NONE;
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

    public List<StoredRun> unended() {
        return select("WHERE ended_at IS NULL");
    }

    /** Counts the jobs of all runs by status. */
    public Map<Status, Long> jobCounts() {
        Map<Status, Long> counts = new EnumMap<>(Status.class);
        List<StoredRun> unended = unended();
        for (Status status : Status.values()) {
            long ended = status.isFinal()
                    ? database.list(
                                    Long.class,
                                    "SELECT COALESCE(SUM(jobs_" + status.word()
                                            + "), 0) FROM runs WHERE ended_at IS NOT NULL")
                            .get(0)
                    : 0;
            counts.put(
                    status,
                    ended + unended.stream().mapToLong(run -> run.count(status)).sum());
        }
        return counts;
    }

    /** Returns the cloud project's quota usage, as the run last saw it. */
    public List<Provisioner.Usage> quota(String run) {
        return database.records(
                Provisioner.Usage.class, "SELECT unit, used, total FROM quotas WHERE run = ? ORDER BY position", run);
    }

    /** Returns the id of the newest event, which callers compare to notice that the store has changed. */
    public long revision() {
        return database.list(Long.class, "SELECT COALESCE(MAX(id), 0) FROM events")
                .get(0);
    }

    private List<StoredRun> select(String clauses, Object... arguments) {
        return database.rows("SELECT * FROM runs " + clauses, this::run, arguments);
    }

    private StoredRun run(ResultSet row) throws SQLException {
        RunPlacement placement = new RunPlacement(
                row.getString("cloud"),
                row.getString("scope"),
                row.getString("teardown"),
                Columns.text(row, "key_file").map(Path::of),
                Columns.text(row, "jump_host"),
                Columns.texts(row, "flags"));
        return new StoredRun(
                row.getString("name"),
                new RunInfo(
                        row.getString("suite"),
                        row.getString("branch"),
                        row.getString("owner"),
                        row.getString("project"),
                        row.getString("revision")),
                Path.of(row.getString("archive")),
                placement,
                Instant.ofEpochMilli(row.getLong("started_at")),
                Columns.time(row, "ended_at"),
                counts(row),
                new StoredRun.UploadState(
                        Columns.text(row, "upload_to"),
                        row.getBoolean("upload_private"),
                        Columns.text(row, "uploaded")));
    }

    private Map<Status, Integer> counts(ResultSet row) throws SQLException {
        Map<Status, Integer> counts = new EnumMap<>(Status.class);
        if (Columns.time(row, "ended_at").isPresent()) {
            for (Status status : List.of(Status.PASS, Status.FAIL, Status.DEAD)) {
                counts.put(status, row.getInt("jobs_" + status.word()));
            }
            counts.values().removeIf(count -> count == 0);
        } else {
            database.rows(
                            "SELECT status, COUNT(*) FROM jobs WHERE run = ? GROUP BY status",
                            count -> Map.entry(Status.of(count.getString(1)), count.getInt(2)),
                            row.getString("name"))
                    .forEach(count -> counts.put(count.getKey(), count.getValue()));
        }
        return counts;
    }
}

package io.loligo.runner.store;

import com.google.common.collect.Lists;
import com.google.common.primitives.Ints;
import io.loligo.facets.job.Job;
import io.loligo.facets.yaml.YamlReader;
import io.loligo.runner.AttemptId;
import io.loligo.runner.Status;
import io.loligo.runner.findings.Cases;
import io.loligo.runner.findings.FindingsJson;
import io.loligo.runner.findings.TestCase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;

/** Queries about jobs. */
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

    /** The jobs that ended by themselves, without being stopped. */
    public List<StoredJob> verdicts(String run) {
        return select("WHERE run = ? AND status IN ('pass', 'fail', 'dead') AND NOT cut_short ORDER BY id", run);
    }

    /** The job's tasks, each followed by the tasks inside it. If there are too many, only the latest are returned. */
    public List<StoredTask> tasks(StoredJob job, int limit) {
        record Node(int number, int parent, StoredTask task) {}
        List<Node> newestFirst = database.rows(
                "SELECT * FROM tasks WHERE run = ? AND job = ? ORDER BY number DESC LIMIT ?",
                row -> new Node(
                        row.getInt("number"),
                        row.getInt("parent"),
                        new StoredTask(
                                row.getString("name"),
                                row.getString("title"),
                                0,
                                Instant.ofEpochMilli(row.getLong("started_at")),
                                Columns.time(row, "ended_at"),
                                row.getObject("succeeded") == null
                                        ? Optional.empty()
                                        : Optional.of(row.getBoolean("succeeded")),
                                Columns.number(row, "log_offset"))),
                job.run(),
                job.id(),
                limit);
        Map<Integer, int[]> paths = new HashMap<>();
        SortedMap<int[], StoredTask> tree = new TreeMap<>(Arrays::compare);
        for (Node node : Lists.reverse(newestFirst)) {
            int[] path = Ints.concat(paths.getOrDefault(node.parent, new int[0]), new int[] {node.number});
            paths.put(node.number, path);
            tree.put(
                    path,
                    new StoredTask(
                            node.task.name(),
                            node.task.title(),
                            path.length - 1,
                            node.task.startedAt(),
                            node.task.endedAt(),
                            node.task.succeeded(),
                            node.task.logOffset()));
        }
        return List.copyOf(tree.values());
    }

    public Cases cases(StoredJob job) {
        return job.findings().counts().total() == 0
                ? Cases.NONE
                : new Cases(database.list(
                        String.class,
                        "SELECT lines FROM cases WHERE run = ? AND job = ? ORDER BY block",
                        job.run(),
                        job.id()));
    }

    /** Returns one page of a job's test cases, failed ones first. The page size must divide {@link Cases#PER_BLOCK}. */
    public List<TestCase> cases(StoredJob job, int skip, int limit) {
        return database
                .list(
                        String.class,
                        "SELECT lines FROM cases WHERE run = ? AND job = ? AND block = ?",
                        job.run(),
                        job.id(),
                        skip / Cases.PER_BLOCK)
                .stream()
                .flatMap(block -> Cases.part(block, skip % Cases.PER_BLOCK, limit).stream())
                .toList();
    }

    /** Returns the job's last ten notes to the user, oldest first. */
    public List<String> notes(StoredJob job) {
        return Lists.reverse(database.list(
                String.class,
                "SELECT text FROM events WHERE run = ? AND job = ? AND kind = 'note' ORDER BY id DESC LIMIT 10",
                job.run(),
                job.id()));
    }

    /** The jobs that have neither passed nor shown a failure, and so might run again. */
    List<StoredJob> withoutConclusion(String run) {
        return select("WHERE run = ? AND status NOT IN ('pass', 'fail') AND failure_status IS NULL ORDER BY id", run);
    }

    public int count(String run) {
        return database.list(Integer.class, "SELECT COALESCE(MAX(id), 0) FROM jobs WHERE run = ?", run)
                .get(0);
    }

    /** Returns the id of the job's current attempt. */
    public AttemptId attempt(StoredJob job) {
        return new AttemptId(job.run(), new Runs(database).mark(job.run()).id(), job.id(), job.attempt());
    }

    /** The jobs that were cut short, or never started. */
    public List<StoredJob> unfinished(String run) {
        return select("WHERE run = ? AND cut_short ORDER BY id", run);
    }

    /** The job as it was when its run began. */
    public Job asPlanned(StoredJob job) {
        String name = "job " + job.id() + " of " + job.run();
        return new Job(
                job.description(), List.of(), YamlReader.parse(yaml(job), name).asMapping(name));
    }

    /**
     * Where a job's files are.
     *
     * @param directory empty until a worker has taken a job of the run
     * @param elsewhere the host and home directory that have the files; empty if this process has them
     */
    public record Place(Optional<Path> directory, Optional<String> elsewhere) {}

    public Place place(StoredJob job) {
        return database.rows(
                        "SELECT archive, directory, place FROM jobs JOIN runs ON name = run WHERE run = ? AND id = ?",
                        row -> {
                            Optional<Path> inArchive = Optional.of(row.getString("archive"))
                                    .filter(archive -> !archive.isEmpty())
                                    .map(archive -> followed(Path.of(archive, Integer.toString(job.id()))));
                            return new Place(
                                    Columns.text(row, "directory").map(Path::of).or(() -> inArchive),
                                    Optional.of(row.getString("place"))
                                            .filter(place -> !place.isEmpty() && !place.equals(database.place)));
                        },
                        job.run(),
                        job.id())
                .get(0);
    }

    /**
     * Follows a symbolic link. For a job that was run with {@code --archive}, the run's directory holds only a link to
     * the job's.
     */
    private static Path followed(Path directory) {
        try {
            return Files.isSymbolicLink(directory)
                    ? directory.resolveSibling(Files.readSymbolicLink(directory))
                    : directory;
        } catch (IOException e) {
            return directory;
        }
    }

    public String yaml(StoredJob job) {
        return database.list(String.class, "SELECT yaml FROM configs WHERE run = ? AND job = ?", job.run(), job.id())
                .get(0);
    }

    private List<StoredJob> select(String clauses, Object... arguments) {
        return database.rows(
                "SELECT * FROM jobs " + clauses,
                row -> new StoredJob(
                        row.getString("run"),
                        row.getInt("id"),
                        row.getString("description"),
                        Status.of(row.getString("status")),
                        row.getString("detail"),
                        row.getString("output"),
                        phases(row),
                        Columns.number(row, "duration").map(Duration::ofMillis),
                        row.getInt("attempt"),
                        row.getString("earlier").lines().toList(),
                        FindingsJson.read(row.getString("findings"))),
                arguments);
    }

    private static Map<StoredJob.Phase, Instant> phases(ResultSet row) throws SQLException {
        Map<StoredJob.Phase, Instant> phases = new EnumMap<>(StoredJob.Phase.class);
        for (StoredJob.Phase phase : StoredJob.Phase.values()) {
            Columns.time(row, phase.word() + "_at").ifPresent(time -> phases.put(phase, time));
        }
        return phases;
    }
}

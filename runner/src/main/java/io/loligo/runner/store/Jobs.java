package io.loligo.runner.store;

import io.loligo.facets.InputException;
import io.loligo.facets.job.Job;
import io.loligo.facets.yaml.YamlReader;
import io.loligo.runner.Status;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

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

    /** Those that were cut short, or never started. */
    public List<StoredJob> unfinished(String run) {
        return select("WHERE run = ? AND cut_short ORDER BY id", run);
    }

    /** The job as it was when its run began. */
    public Job asPlanned(StoredJob job) {
        String name = "job " + job.id() + " of " + job.run();
        String yaml = database.read(
                        sql -> sql.select("SELECT yaml FROM configs WHERE run = ? AND job = ?", job.run(), job.id())
                                .mapTo(String.class)
                                .findOne())
                .orElseThrow(() -> new InputException("The config of " + name + " is not in the store."));
        return new Job(
                job.description(), List.of(), YamlReader.parse(yaml, name).asMapping(name));
    }

    /** For how long each of these jobs held its machines, on average over its last runs that came to a verdict. */
    public Map<String, Duration> usualMachineTimes(Set<String> descriptions) {
        Map<String, Duration> times = new HashMap<>();
        for (String description : descriptions) {
            database
                    .read(sql -> sql.select(
                                    "SELECT closed_at - (SELECT MAX(created_at) FROM machines WHERE run = jobs.run AND job = jobs.id) FROM jobs"
                                            + " WHERE description = ? AND status IN ('pass', 'fail') AND closed_at IS NOT NULL ORDER BY closed_at DESC LIMIT 5",
                                    description)
                            .mapTo(Long.class)
                            .list())
                    .stream()
                    .filter(Objects::nonNull)
                    .mapToLong(millis -> millis)
                    .average()
                    .ifPresent(millis -> times.put(description, Duration.ofMillis((long) millis)));
        }
        return times;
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
                        Columns.time(row, "closed_at").isPresent(),
                        row.getInt("attempt"),
                        row.getString("earlier").lines().toList()))
                .list());
    }
}

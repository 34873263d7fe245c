package io.loligo.runner.store;

import io.loligo.facets.InputException;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.YamlWriter;
import io.loligo.runner.Status;
import io.loligo.runner.findings.Cases;
import io.loligo.runner.findings.Evidence;
import io.loligo.runner.secrets.Redactor;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** Imports runs that were made elsewhere. */
public final class Imports {
    private static final String PROCESS = "imported";

    private final Database database;

    Imports(Database database) {
        this.database = database;
    }

    /** The import replaces an earlier import of that name. A job with no verdict becomes dead. */
    public void add(
            StoredRun run,
            List<StoredJob> jobs,
            Function<StoredJob, Mapping> configs,
            Function<StoredJob, Cases> cases) {
        List<String> yaml = jobs.stream()
                .map(configs)
                .map(Redactor.URLS::config)
                .map(YamlWriter::write)
                .toList();
        database.write(sql -> {
            if (!database.list(
                            String.class, "SELECT name FROM runs WHERE name = ? AND process <> ?", run.name(), PROCESS)
                    .isEmpty()) {
                throw new InputException("The store already has a run called " + run.name()
                        + ", which was not imported. An import cannot replace it.");
            }
            Stream.of("cases", "configs", "jobs")
                    .forEach(table -> sql.execute("DELETE FROM " + table + " WHERE run = ?", run.name()));
            sql.execute("DELETE FROM runs WHERE name = ?", run.name());
            Journal.insertRun(
                    sql, new NewRun(run.name(), run.info(), run.archive(), run.placement(), List.of()), PROCESS);
            for (int index = 0; index < jobs.size(); index++) {
                StoredJob job = jobs.get(index);
                sql.execute(
                        "INSERT INTO jobs (run, id, description, status, detail, running_at, closed_at, duration, earlier) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
                        run.name(),
                        job.id(),
                        job.description(),
                        (job.status().isFinal() ? job.status() : Status.DEAD).word(),
                        job.status().isFinal() ? job.detail() : "The archive has no result.",
                        job.startedAt().orElse(run.startedAt()).toEpochMilli(),
                        job.phases()
                                .getOrDefault(
                                        StoredJob.Phase.CLOSED, job.startedAt().orElse(run.startedAt()))
                                .toEpochMilli(),
                        job.duration().map(Duration::toMillis).orElse(0L),
                        String.join("\n", job.earlier()));
                sql.execute("INSERT INTO configs VALUES (?, ?, ?)", run.name(), job.id(), yaml.get(index));
                new JobRow(sql, run.name(), job.id()).keepEvidence(new Evidence(job.findings(), cases.apply(job)));
            }
            Journal.end(sql, run.name());
            sql.execute(
                    "UPDATE runs SET started_at = ?, ended_at = (SELECT MAX(closed_at) FROM jobs WHERE run = name) WHERE name = ?",
                    run.startedAt().toEpochMilli(),
                    run.name());
        });
    }
}
